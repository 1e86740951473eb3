#pragma once

#ifdef __SSE2__
#include <xmmintrin.h>
#endif

namespace machstem {

/// While it lives, denormal numbers count as zero. The tails that a scheme spreads into a zero
/// background decay through them, and x86 processors take up to a hundred times as long on each.
class FlushDenormals {
#ifdef __SSE2__
 public:
  FlushDenormals() { _mm_setcsr(saved_ | flush_results | flush_operands); }
  FlushDenormals(const FlushDenormals&) = delete;
  FlushDenormals& operator=(const FlushDenormals&) = delete;
  ~FlushDenormals() { _mm_setcsr(saved_); }

 private:
  static constexpr unsigned flush_results = 0x8000;
  static constexpr unsigned flush_operands = 0x0040;
  unsigned saved_ = _mm_getcsr();
#endif
};

}  // namespace machstem

#pragma once

#include "physics/model.hpp"

namespace machstem {

using WaveMatrix = std::array<Pack, max_variables * max_variables>;

/// The waves along a unit normal in one state, for any equation.
class Waves {
 public:
  Waves(const Model& model, States state, const Vec2<Pack>& normal);

  /// With their signs.
  const VariableBuffer& speeds() const { return speeds_; }

  /// Gives the waves that run against the normal their amplitudes in `given`, and leaves the other
  /// waves of `state` as they are. If that is not admissible, `state` becomes `given`.
  void replace_incoming(const Pack* given, Pack* state) const;

 private:
  const Model* model_;
  /// The eigenvector matrices, row by row.
  WaveMatrix left_;
  WaveMatrix right_;
  VariableBuffer speeds_;
};

}  // namespace machstem

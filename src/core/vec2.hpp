#pragma once

#include <cmath>

namespace machstem {

/// A vector in the plane, of numbers or of SIMD packs.
template <class T>
struct Vec2 {
  T x{};
  T y{};

  friend Vec2 operator+(const Vec2& a, const Vec2& b) { return {a.x + b.x, a.y + b.y}; }
  friend Vec2 operator-(const Vec2& a, const Vec2& b) { return {a.x - b.x, a.y - b.y}; }
  friend Vec2 operator-(const Vec2& a) { return {-a.x, -a.y}; }
  friend Vec2 operator*(const T& factor, const Vec2& a) { return {factor * a.x, factor * a.y}; }
  friend Vec2 operator/(const Vec2& a, const T& divisor) { return {a.x / divisor, a.y / divisor}; }
  Vec2& operator+=(const Vec2& other) { return *this = *this + other; }
};

using Point = Vec2<double>;

template <class T>
T dot(const Vec2<T>& a, const Vec2<T>& b) {
  return a.x * b.x + a.y * b.y;
}

template <class T>
T cross(const Vec2<T>& a, const Vec2<T>& b) {
  return a.x * b.y - a.y * b.x;
}

template <class T>
T norm(const Vec2<T>& a) {
  using std::sqrt;
  return sqrt(dot(a, a));
}

/// `a` turned clockwise by a right angle: the outward normal of a counter-clockwise edge.
template <class T>
Vec2<T> turned_right(const Vec2<T>& a) {
  return {a.y, -a.x};
}

/// A 2 x 2 matrix, by its columns.
template <class T>
struct Mat2 {
  Vec2<T> first;
  Vec2<T> second;

  friend Vec2<T> operator*(const Mat2& m, const Vec2<T>& a) {
    return a.x * m.first + a.y * m.second;
  }
};

template <class T>
T determinant(const Mat2<T>& m) {
  return cross(m.first, m.second);
}

template <class T>
Mat2<T> transposed(const Mat2<T>& m) {
  return {{m.first.x, m.second.x}, {m.first.y, m.second.y}};
}

template <class T>
Mat2<T> inverse(const Mat2<T>& m) {
  const T scale = 1.0 / determinant(m);
  return {scale * Vec2<T>{m.second.y, -m.first.y}, scale * Vec2<T>{-m.second.x, m.first.x}};
}

}  // namespace machstem

#pragma once
#include <cstdio>
#include <functional>
#include <memory>
#include <stdexcept>
#include <string>

// Counts its living objects, and notices one that has been moved by its bytes.
struct Tracked {
  static inline int living = 0;
  Tracked *self = this;
  int id;
  Tracked(int id = -1) : id(id) { living++; }
  Tracked(const Tracked &from) : id(from.id) { living++; }
  Tracked &operator=(const Tracked &from) { id = from.id; return *this; }
  ~Tracked() { if (self != this) std::puts("moved by bytes"); living--; }
};

struct Guard {
  const char *name;
  explicit Guard(const char *name) : name(name) { std::printf("lock %s\n", name); }
  Guard(const Guard &) = delete;
  ~Guard() { std::printf("unlock %s\n", name); }
};

enum class Colour { red, green = 5, blue };
inline int brightness(Colour c) { return 10 * static_cast<int>(c); }
template <class T, int N> struct Fixed { T items[N]; int count() const { return N; } };

struct Shape {
  virtual ~Shape() {}
  virtual double area(double scale) const = 0;
};
inline double twice(const Shape *shape) { return shape->area(2); }

inline void fail(int kind) {
  if (kind == 1) throw std::out_of_range("too far");
  if (kind == 2) throw 42;
}

inline void guarded(void (*callback)(int &)) {
  Guard guard("caller");
  int count = 1;
  callback(count);
  std::printf("count %d\n", count);
}

inline bool swallows(void (*callback)(int &)) {
  int count = 9;
  try { callback(count); } catch (...) { return true; }
  return false;
}

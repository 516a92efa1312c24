#include "rank/bivariate/count/pairs.h"

#include <algorithm>

#include "numeric/runtime.h"

namespace exactcomp {

namespace {

// A binary tree of boxes around runs of groups. Two boxes are opened only if the circle passes
// through their sum (Gray and Moore, 2001, Advances in Neural Information Processing Systems).
class BoxTree {
 public:
  BoxTree(const std::vector<Group>& groups, double t)
      : leaves_(groups.size()), boxes_(2 * leaves_), t_(t) {
    for (std::size_t g = 0; g < leaves_; ++g) {
      boxes_[leaves_ + g] = {point_of(groups[g]), point_of(groups[g]),
                             static_cast<double>(groups[g].size)};
    }
    for (std::size_t i = leaves_ - 1; i > 0; --i) {
      const Box &a = boxes_[2 * i], &b = boxes_[2 * i + 1];
      boxes_[i] = {{std::min(a.low.x, b.low.x), std::min(a.low.y, b.low.y)},
                   {std::max(a.high.x, b.high.x), std::max(a.high.y, b.high.y)},
                   a.size + b.size};
    }
  }

  double pairs(std::size_t i, std::size_t j) {
    poll_.advance(10);
    const Point low = boxes_[i].low + boxes_[j].low, high = boxes_[i].high + boxes_[j].high;
    const Point nearest{std::clamp(0.0, low.x, high.x), std::clamp(0.0, low.y, high.y)};
    const Point farthest{std::max(-low.x, high.x), std::max(-low.y, high.y)};
    if (inner(farthest, farthest) < t_) return 0;
    if (inner(nearest, nearest) >= t_)
      return boxes_[i].size * (i == j ? (boxes_[i].size - 1) / 2 : boxes_[j].size);
    if (i == j) return pairs(2 * i, 2 * i) + pairs(2 * i, 2 * i + 1) + pairs(2 * i + 1, 2 * i + 1);
    const std::size_t opened = std::min(i, j), other = std::max(i, j);
    return pairs(2 * opened, other) + pairs(2 * opened + 1, other);
  }

 private:
  struct Box {
    Point low, high;
    double size = 0;
  };
  std::size_t leaves_;
  std::vector<Box> boxes_;  // the children of box i are 2 i and 2 i + 1
  double t_;
  InterruptPoll poll_;
};

}  // namespace

double count_pairs(const std::vector<Group>& groups, double t) {
  return BoxTree(groups, t).pairs(1, 1);
}

}  // namespace exactcomp

// Stretches laid end to end, and the one at any place in constant time.
#ifndef EXACTCOMP_RANK_SAMPLE_RULER_H
#define EXACTCOMP_RANK_SAMPLE_RULER_H

#include <cstddef>
#include <vector>

#include "numeric/log_space.h"

namespace exactcomp {

// A guide table: Chen and Asau (1974), AIIE Transactions 6, 163-166.
class Ruler {
 public:
  explicit Ruler(std::vector<double> lengths) : ends_(std::move(lengths)) {
    for (double& end : ends_) end = length_ += end;
    if (length_ == 0) return;
    cells_per_unit_ = static_cast<double>(ends_.size()) / length_;
    for (std::size_t i = 0; i < ends_.size(); ++i)
      guide_.resize(cell(ends_[i]) + 1, static_cast<int>(i));
  }

  double length() const { return length_; }
  double end(std::size_t stretch) const { return ends_[stretch]; }

  // `place` must be below length().
  std::size_t stretch_at(double place) const {
    std::size_t stretch = guide_[cell(place)];
    while (ends_[stretch] <= place) ++stretch;
    return stretch;
  }

  std::size_t stretch_at_share(double share) const {
    return stretch_at(std::min(share, 1 - kEpsilon) * length_);
  }

 private:
  std::size_t cell(double place) const { return static_cast<int>(place * cells_per_unit_); }

  std::vector<double> ends_;
  std::vector<int> guide_;
  double length_ = 0, cells_per_unit_ = 0;
};

}  // namespace exactcomp

#endif

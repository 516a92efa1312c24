// One tail of a linear statistic, turned into the lower tail that all the methods work on.
#ifndef EXACTCOMP_RANK_LINEAR_SIDE_H
#define EXACTCOMP_RANK_LINEAR_SIDE_H

#include <optional>

#include "rank/model/support.h"
#include "rank/tilt/tilt.h"

namespace exactcomp {

class LinearSide {
 public:
  // The groups must be sorted. `support` is that of their sum, which must vary.
  LinearSide(Strata strata, const Support& support, Side side);

  // At most half of each is drawn. On a lattice the scores are whole numbers from 0.
  const Strata& strata() const { return strata_; }
  const Support& support() const { return support_; }
  bool is_whole() const { return support_.span > 0; }
  double log_splits() const { return support_.log_splits; }
  double groups() const { return groups_; }
  double drawn() const { return drawn_; }

  // One more from the largest tie group moves the sum by so many standard deviations of the rest.
  // Above 1 or so, the distribution has a lump for each count from that group.
  double lump_distance() const { return lump_distance_; }

  // The sums of real scores from several blocks are exact, and so can merge, on this grid.
  double grid() const { return grid_; }

  // The query's tail holds the sums up to the least one plus this; negative if it holds none.
  double excess(const Query& query) const;
  double bound(const Query& query) const { return support_.lowest + excess(query); }

  // The same bound, by the fine tolerance.
  Total fine_bound(const Query& query) const;

  // A tilt that serves the query. It is kept while it serves the next one too.
  struct Saddle {
    Tilt tilt;
    double log_collision;
  };
  const Saddle& saddle(const Query& query);

  // The same, if that is quick to find. A sample with more groups is lumpy only near the end of its
  // support, where narrowing takes over.
  const Saddle* quick_saddle(const Query& query);

  // Where a tilt for this bound aims: clear of 0, where the inversion integral has a pole, and of
  // the end of the support.
  double aim(double bound) const;

  // A tilt serves the aims within this many of its standard deviations.
  static constexpr double kServedSds = 0.5;

  // The least tilt moves the mean by this many standard deviations.
  static constexpr double kLeastTiltSds = 1.5;

 private:
  bool is_served_by(const Tilt& tilt, const Query& query) const;
  Total distance_from_end(const Query& query) const;

  Strata strata_;
  Support support_;
  Total end_, lowest_;  // of the original support, and of this one
  double sign_, unit_;
  double groups_ = 0, drawn_ = 0, grid_ = 0, lump_distance_ = 0;
  std::optional<Saddle> saddle_;
};

}  // namespace exactcomp

#endif

// The null laws of Pillai's and of Hotelling and Lawley's trace. Where a tail cannot be had, an
// upper bound stands in for it, and its relative error is given as infinite.
#ifndef EXACTCOMP_MATRIX_TRACES_H
#define EXACTCOMP_MATRIX_TRACES_H

#include <optional>
#include <vector>

#include "matrix/hotelling_tails.h"
#include "matrix/pillai_tail.h"
#include "numeric/tails.h"

namespace exactcomp::matrix {

// The law of log(V / (s - V)), which keeps its digits at both ends.
class PillaiTrace {
 public:
  explicit PillaiTrace(const RootLaw& law);

  Tails tails(double w);
  double quantile(const Tails& target);

 private:
  // The tail beyond the mean. It is solved to a few fixed depths, and a point is read from the
  // first that reaches it, so a value never depends on what was asked earlier.
  class Side {
   public:
    explicit Side(const RootLaw& law) : law_(law), chain_(law) {}
    const PillaiChain& chain() const { return chain_; }
    Tails tails(double w);

   private:
    struct Level {
      PillaiMesh mesh;
      std::optional<PillaiTail> fine;
      std::optional<PillaiTail> coarse;
    };
    PillaiMesh level_mesh(int index) const;

    RootLaw law_;
    PillaiChain chain_;
    std::vector<Level> levels_;
  };

  Side upper_;
  Side lower_;
  double spread_;
};

// The law of log T.
class HotellingTrace {
 public:
  explicit HotellingTrace(const RootLaw& law)
      : law_(law), fine_(law, CellRule::fine()), coarse_(law, CellRule::coarse()) {}

  Tails tails(double log_t);
  double quantile(const Tails& target);

 private:
  Tails solved_tail(double log_t, bool upper);
  double last_solved_bound();

  RootLaw law_;
  HotellingTails fine_;
  HotellingTails coarse_;
};

}  // namespace exactcomp::matrix

#endif

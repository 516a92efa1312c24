// The tails of log T, as sums over the pieces of its density. Pieces are added as they are needed,
// and a value never depends on what was asked earlier.
#ifndef EXACTCOMP_MATRIX_HOTELLING_TAILS_H
#define EXACTCOMP_MATRIX_HOTELLING_TAILS_H

#include <cstddef>
#include <vector>

#include "matrix/hotelling_density.h"

namespace exactcomp::matrix {

class HotellingTails {
 public:
  HotellingTails(const RootLaw& law, const CellRule& rule);

  // A log t near the highest density.
  double centre() const { return pieces_[centre_].from; }
  double far_end() const { return density_.far_end(); }

  // The log of the lower or the upper tail. NaN where the density is lost, or past the limit of
  // work.
  double log_tail(double log_t, bool upper);

 private:
  bool has_piece(std::size_t index);
  double log_mass(std::size_t index, double from, double to) const;
  double log_mass_below(double log_t);
  double log_mass_above(double log_t);
  std::size_t piece_at(double log_t);

  RootLaw law_;
  const CellRule* rule_;
  HotellingDensity density_;
  bool lost_ = false;
  std::vector<DensityPiece> pieces_;
  std::vector<double> log_heights_;  // of the density at each piece's start, 0 at the centre
  std::vector<double> log_masses_;
  std::size_t centre_ = 0;
  double log_total_ = 0;
};

}  // namespace exactcomp::matrix

#endif

// The last resort for two samples: splits drawn under tilts that make the tail common, on our own
// generator, and weighted back. It needs no smoothness, and works at any depth.
#ifndef EXACTCOMP_RANK_SAMPLE_IMPORTANCE_H
#define EXACTCOMP_RANK_SAMPLE_IMPORTANCE_H

#include <functional>

#include "rank/tilt/tilt.h"

namespace exactcomp {

struct Proposal {
  Tilt tilt;
  double share;  // of the draws, in any unit
};

class ImportanceSampling : public Method {
 public:
  ImportanceSampling() : Method("sampling") {}

  Forecast forecast(const Query& query, const Budget& budget, double enough) final;
  std::optional<Probability> tail(const Query& query, const Budget& budget, Work& work) final;

 protected:
  struct Design {
    const Strata& strata;
    std::vector<Proposal> proposals;
    std::function<bool(const Sums&)> in_tail;
  };

  virtual Design design(const Query& query) = 0;

  // With `quickly`, there is no time to find a tilt for the estimate.
  virtual double steps_per_draw(const Query& query, bool quickly) = 0;

  // Under `tilt`, or if that is null, under none.
  static double steps_per_draw(const Strata& strata, const Tilt* tilt);
};

}  // namespace exactcomp

#endif

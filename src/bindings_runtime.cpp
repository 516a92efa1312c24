#include <Rcpp/Lightest>

#include <R_ext/Random.h>

#include "numeric/runtime.h"

namespace exactcomp {

void check_host_interrupt() { Rcpp::checkUserInterrupt(); }

std::size_t random_index(std::size_t count) {
  return static_cast<std::size_t>(R_unif_index(static_cast<double>(count)));
}

int random_hypergeometric(int white, int black, int drawn) {
  if (drawn == 1) return random_index(white + black) < static_cast<std::size_t>(white);
  return static_cast<int>(R::rhyper(white, black, drawn));
}

}  // namespace exactcomp

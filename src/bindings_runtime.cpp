#include <Rcpp/Lightest>

#include <R_ext/Random.h>
#include <Rcpp/unwindProtect.h>

#include "numeric/runtime.h"

namespace exactcomp {

// R's own condition goes on once the stack is unwound, so that an elapsed time limit stays an
// error. Rcpp::checkUserInterrupt() would turn it into an interrupt.
void check_host_interrupt() {
  Rcpp::unwindProtect(
      [](void*) {
        R_CheckUserInterrupt();
        return R_NilValue;
      },
      nullptr);
}

std::size_t random_index(std::size_t count) {
  return static_cast<std::size_t>(R_unif_index(static_cast<double>(count)));
}

int random_heads(int tosses) { return static_cast<int>(R::rbinom(tosses, 0.5)); }

int random_hypergeometric(int white, int black, int drawn) {
  if (drawn == 1) return random_index(white + black) < static_cast<std::size_t>(white);
  return static_cast<int>(R::rhyper(white, black, drawn));
}

}  // namespace exactcomp

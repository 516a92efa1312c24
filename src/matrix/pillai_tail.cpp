#include "matrix/pillai_tail.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "numeric/runtime.h"

namespace exactcomp::matrix {
namespace {

// What a cell makes of the values that enter it, with a column for each.
struct Response {
  Dense leaving;  // a row for each state
  Dense total;    // the sum over the states; a row for each node
};

const CellRule::Direction& direction_of(int k, const PillaiCell& cell, const CellRule& rule) {
  return k >= cell.first_rising ? rule.rightwards() : rule.leftwards();
}

// The equation of state k for G_k over the exponential of the cell's parabola.
CellEquation state_equation(const PillaiChain& chain, int k, const PillaiCell& cell,
                            const CellRule& rule) {
  const int size = rule.size();
  const double width = cell.to - cell.from;
  const CellRule::Direction& direction = direction_of(k, cell, rule);
  CellEquation equation{std::vector<double>(size, -width * chain.up(k - 1)), direction.derivative,
                        Dense(size, size), Dense(size, chain.states())};
  for (int i = 0; i < size; ++i) {
    const double w = cell.from + width * rule.node(i);
    const double speed = chain.speed(k, w);
    for (int j = 0; j < size; ++j) equation.own(i, j) *= speed;
    equation.own(i, i) += width * (cell.slope_at(w) * speed + chain.up(k) + chain.down(k));
    equation.next(i, i) = -width * chain.down(k + 1);
    equation.right(i, k) = speed * direction.inflow[i];
  }
  return equation;
}

Response cell_response(const PillaiChain& chain, const PillaiCell& cell, const CellRule& rule) {
  const int states = chain.states();
  std::vector<CellEquation> equations;
  equations.reserve(states);
  for (int k = 0; k < states; ++k) equations.push_back(state_equation(chain, k, cell, rule));
  const std::vector<Dense> values = solve_chain(std::move(equations));
  Response response{Dense(states, states), Dense(rule.size(), states)};
  for (int k = 0; k < states; ++k) {
    response.total.add(values[k]);
    const std::vector<double>& outflow = direction_of(k, cell, rule).outflow;
    for (int j = 0; j < states; ++j) {
      for (int i = 0; i < rule.size(); ++i) response.leaving(k, j) += outflow[i] * values[k](i, j);
    }
  }
  return response;
}

Dense last_rows(const Dense& a, int rows) {
  return block(a, a.rows() - rows, rows, 0, a.columns());
}

// The response to the rising states alone, once what leaves to the right comes back as the cell
// `beyond` returns it.
Response with_returns(const Response& response, int first_rising, const Dense& beyond) {
  const int falling = first_rising;
  const int rising = response.leaving.rows() - falling;
  const Dense returned = product(block(beyond, 0, falling, 0, beyond.columns()),
                                 last_rows(response.leaving, beyond.columns()));
  Dense loop = identity(falling);
  loop.add(block(returned, 0, falling, 0, falling), -1);
  const Dense entering = product(inverse(loop), block(returned, 0, falling, falling, rising));
  const auto reduced = [&](const Dense& a) {
    Dense result = block(a, 0, a.rows(), falling, rising);
    result.add(product(block(a, 0, a.rows(), 0, falling), entering));
    return result;
  };
  return {reduced(response.leaving), reduced(response.total)};
}

}  // namespace

// One sweep from the right finds each cell's response, and one from the left applies them. Both
// add only flows of probability, so a tail keeps its relative accuracy however small it is.
PillaiTail::PillaiTail(const PillaiChain& chain, const std::vector<PillaiCell>& cells,
                       const CellRule& rule)
    : rule_(&rule) {
  std::vector<Response> responses(cells.size());
  const Dense nothing(chain.states(), 1);
  for (std::size_t c = cells.size(); c-- > 0;) {
    check_interrupt();
    responses[c] = with_returns(cell_response(chain, cells[c], rule), cells[c].first_rising,
                                c + 1 < cells.size() ? responses[c + 1].leaving : nothing);
  }
  Dense values(chain.states(), 1);
  std::copy_n(chain.state_chances().begin(), chain.states(), values.column(0));
  double log_scale = 0;
  for (std::size_t c = 0; c < cells.size(); ++c) {
    const Dense rising = last_rows(values, responses[c].leaving.columns());
    const double norm = frobenius_norm(rising);
    Dense entering(rising.rows(), 1);
    entering.add(rising, 1 / norm);
    log_scale += std::log(norm);
    pieces_.push_back({cells[c], log_scale, product(responses[c].total, entering)});
    values = product(responses[c].leaving, entering);
    log_scale += cells[c].rise_to(cells[c].to);
  }
}

double PillaiTail::log_at(double w) const {
  const auto& [cell, log_scale, polynomial] = *std::partition_point(
      pieces_.begin(), pieces_.end() - 1, [&](const Piece& piece) { return piece.cell.to <= w; });
  const double value =
      rule_->interpolate(polynomial.column(0), (w - cell.from) / (cell.to - cell.from));
  return log_scale + cell.rise_to(w) + std::log(value);
}

}  // namespace exactcomp::matrix

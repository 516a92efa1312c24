#ifndef EXACTCOMP_RANK_SEVERAL_SHEETS_H
#define EXACTCOMP_RANK_SEVERAL_SHEETS_H

#include <memory>

#include "rank/model/design.h"
#include "rank/model/method.h"

namespace exactcomp {

// "sheets": the whole distribution for three samples and one score on a lattice. Their states fill
// a plane, so those with the same counts are held as a dense sheet, and dealing adds sheets.
std::unique_ptr<Method> dealt_sheets(const Design& design);

}  // namespace exactcomp

#endif

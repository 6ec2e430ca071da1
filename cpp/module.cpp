// The module decmin._kernel; _kernel.pyi describes it. Each routine takes int64 arrays or lists of Python integers.
// Each folder binds its own routines, so that a change to one recompiles only that one.

#include <nanobind/nanobind.h>

namespace decmin {

void bind_support(nanobind::module_& module);
void bind_maxflow(nanobind::module_& module);
void bind_fair(nanobind::module_& module);
void bind_mincost(nanobind::module_& module);

}  // namespace decmin

NB_MODULE(_kernel, module) {
  decmin::bind_support(module);
  decmin::bind_maxflow(module);
  decmin::bind_fair(module);
  decmin::bind_mincost(module);
}

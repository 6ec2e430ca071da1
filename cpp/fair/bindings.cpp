// Fair loads and fair flows, for Python.

#include "fair/balance.hpp"
#include "fair/fair_arcs.hpp"
#include "fair/fractional_loads.hpp"
#include "support/arrays.hpp"

namespace decmin {
namespace {

template <class Number>
nb::tuple units_to_python(const std::vector<Unit<Number>>& units) {
  std::vector<Number> counts, sizes;
  for (const auto& unit : units) {
    counts.push_back(unit.count);
    sizes.push_back(unit.size);
  }
  return nb::make_tuple(to_python(std::move(counts)), to_python(std::move(sizes)));
}

nb::object fair_loads(Nodes tail, Nodes head, nb::handle up_, nb::handle down_, nb::handle load_, nb::handle lower_,
                      nb::handle upper_, nb::handle size_, bool fractional, int threads, nb::handle check) {
  return with_number(load_, [&](auto zero) -> nb::object {
    using Number = decltype(zero);
    Graph graph = make_graph(nb::len(load_), tail, head);
    Argument<Number> up(up_, graph.arcs), down(down_, graph.arcs);
    Argument<Number> lower(lower_, graph.nodes);
    Argument<Number> upper(upper_, graph.nodes);
    Argument<Number> size(size_, graph.nodes);
    Buffer<Number> load = Argument<Number>(load_, graph.nodes).copy();
    std::optional<Levels<Number>> levels;
    std::optional<FractionalAnswer<Number>> refined;
    threads = usable_threads<Number>(threads);
    auto heights = run<Number>(check, [&](Poll& poll) {
      return with_rooms<Number>(up, down, poll, [&](auto& rooms) {
        const LoadRules<Number> rules{lower, upper, size};
        levels = balance(graph, rooms, load, rules, threads, poll);
        if (levels && fractional) refined = FractionalLoads(graph, rooms, load, rules, *levels, threads, poll).solve();
      });
    });
    if (!levels) return nb::none();
    nb::object fractions = nb::none();
    if (refined) {
      load = std::move(refined->load);
      levels = std::move(refined->levels);
      fractions = nb::make_tuple(to_python(std::move(refined->denominator)), to_python(std::move(refined->arc)),
                                 to_python(std::move(refined->height)));
    }
    return nb::make_tuple(to_python(std::move(heights)), to_python(std::move(load)), to_python(std::move(levels->rank)),
                          units_to_python(levels->units), fractions);
  });
}

nb::object fair_arcs(std::size_t nodes, Nodes tail, Nodes head, nb::handle lower_, nb::handle upper_, nb::handle flow_,
                     nb::handle size_, bool sized, bool rough, nb::handle check) {
  return with_number(flow_, [&](auto zero) -> nb::object {
    using Number = decltype(zero);
    Graph graph = make_graph(nodes, tail, head);
    Argument<Number> lower(lower_, graph.arcs), upper(upper_, graph.arcs);
    Argument<Number> flow(flow_, graph.arcs), size(size_, graph.arcs);
    auto rounds = run<Number>(
        check, [&](Poll& poll) { return FairArcs<Number>(graph, lower, upper, flow, size, sized, poll).solve(rough); });
    return nb::make_tuple(to_python(std::move(rounds.flow)), units_to_python(rounds.levels),
                          to_python(std::move(rounds.round)), to_python(std::move(rounds.node)),
                          to_python(std::move(rounds.value)));
  });
}

}  // namespace

void bind_fair(nb::module_& module) {
  module.def("fair_loads", fair_loads);
  module.def("fair_arcs", fair_arcs);
}

}  // namespace decmin

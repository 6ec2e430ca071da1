// Maximum flow, for Python.

#include <numeric>

#include "maxflow/residual.hpp"
#include "maxflow/router.hpp"
#include "support/arrays.hpp"

namespace decmin {
namespace {

nb::object route(Nodes tail, Nodes head, nb::handle up_, nb::handle down_, nb::handle excess_, nb::handle check) {
  return with_number(excess_, [&](auto zero) -> nb::object {
    using Number = decltype(zero);
    Graph graph = make_graph(nb::len(excess_), tail, head);
    Argument<Number> up(up_, graph.arcs), down(down_, graph.arcs);
    Buffer<Number> excess = Argument<Number>(excess_, graph.nodes).copy();
    std::optional<Buffer<std::uint8_t>> high;
    auto heights = run<Number>(check, [&](Poll& poll) {
      return with_rooms<Number>(up, down, poll, [&](auto& rooms) {
        RoutingState<Number, std::decay_t<decltype(rooms)>> state(
            graph.nodes, Adjacency(graph, [&](Half half) { return rooms.movable(half); }, poll), rooms);
        Router router(state, poll);
        Buffer<Node> all(graph.nodes);
        std::iota(all.begin(), all.end(), 0);
        state.excess.swap(excess);
        if (router.route(span_of(all))) {
          high.emplace(graph.nodes);
          for (Node node : all) (*high)[node] = router.is_high(node);
        }
        state.excess.swap(excess);
      });
    });
    return nb::make_tuple(to_python(std::move(heights)), to_python(std::move(excess)),
                          high ? to_python(std::move(*high)) : nb::none());
  });
}

}  // namespace

void bind_maxflow(nb::module_& module) { module.def("route", route); }

}  // namespace decmin

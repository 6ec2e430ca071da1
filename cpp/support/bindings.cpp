// Reachability, labels and selection, for Python.

#include "support/arrays.hpp"
#include "support/labels.hpp"
#include "support/reachability.hpp"
#include "support/selection.hpp"

namespace decmin {
namespace {

// Calls `body` on the graph of the halves that are open.
template <class Body>
nb::object on_open_halves(const Graph& graph, nb::handle up_, nb::handle down_, nb::handle check, Body body) {
  Argument<bool> up(up_, graph.arcs), down(down_, graph.arcs);
  View<bool> open[2] = {up, down};
  return to_python(run<Node>(check, [&](Poll& poll) {
    Adjacency links(graph, [&](Half half) { return open[half & 1][half / 2]; }, poll);
    return body(links, poll);
  }));
}

nb::object components(std::size_t nodes, Nodes tail, Nodes head, nb::handle up, nb::handle down, nb::handle check) {
  return on_open_halves(make_graph(nodes, tail, head), up, down, check,
                        [&](Adjacency& links, Poll& poll) { return strong_components(Node(nodes), links, poll); });
}

nb::object closure(std::size_t nodes, Nodes tail, Nodes head, nb::handle up, nb::handle down, Nodes seeds,
                   nb::handle check) {
  check_nodes(seeds, nodes);
  return on_open_halves(make_graph(nodes, tail, head), up, down, check, [&](Adjacency& links, Poll& poll) {
    return small_closure(Node(nodes), links, {seeds.data(), seeds.size()}, 2 * tail.size() + 100000, poll);
  });
}

nb::object number_columns(nb::list columns_, std::size_t span, nb::handle check) {
  std::vector<View<std::int64_t>> columns;  // the list keeps their arrays alive
  for (nb::handle column : columns_) columns.push_back(Argument<std::int64_t>(column, nb::len(column)));
  Numbering found = run<Node>(check, [&](Poll& poll) { return number_labels(columns, span, poll); });
  nb::list codes;
  for (Buffer<Node>& column : found.codes) codes.append(to_python(std::move(column)));
  return nb::make_tuple(to_python(std::move(found.labels)), codes);
}

bool check_rows(Nodes left, Nodes right, std::size_t lefts, std::size_t rights, nb::handle check) {
  if (left.size() != right.size()) throw std::invalid_argument("an array has the wrong length");
  check_nodes(left, lefts);
  check_nodes(right, rights);
  return run<Node>(
      check, [&](Poll& poll) { return rows_differ(left.data(), right.data(), left.size(), lefts, rights, poll); });
}

nb::object price_arcs(Nodes tail, Nodes head, nb::handle cost_, nb::handle potential_, nb::handle check) {
  Graph graph = make_graph(nb::len(potential_), tail, head);
  Argument<std::int64_t> cost(cost_, graph.arcs), potential(potential_, graph.nodes);
  return to_python(run<Node>(check, [&](Poll& poll) { return reduced_costs(graph, cost, potential, poll); }));
}

nb::object select_rows(Nodes group, nb::handle key_, nb::handle eligible_, nb::handle quota_, nb::handle check) {
  Argument<std::int64_t> key(key_, group.size()), quota(quota_, nb::len(quota_));
  Argument<bool> eligible(eligible_, group.size());
  check_nodes(group, nb::len(quota_));
  return to_python(
      run<Node>(check, [&](Poll& poll) { return least_in_groups(group.data(), key, eligible, quota, poll); }));
}

}  // namespace

void bind_support(nb::module_& module) {
  module.def("components", components);
  module.def("closure", closure);
  module.def("number_labels", number_columns);
  module.def("rows_differ", check_rows);
  module.def("reduced_costs", price_arcs);
  module.def("least_in_groups", select_rows);
}

}  // namespace decmin

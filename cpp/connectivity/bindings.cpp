// The module decmin._cuts; _cuts.pyi describes it.

#include "connectivity/ears.hpp"
#include "connectivity/links.hpp"
#include "connectivity/trading.hpp"
#include "connectivity/trails.hpp"
#include "support/arrays.hpp"

namespace decmin {
namespace {

class Cuts {
 public:
  Cuts(std::size_t nodes, Nodes tail, Nodes head, nb::handle along, nb::handle against, Node root, Amount outward,
       Amount inward, nb::object check)
      : check_(std::move(check)),
        rooted_{build(make_graph(nodes, tail, head), along, against), root, outward, inward},
        graph_(rooted_.graph),
        trading_(rooted_) {
    checked(root);
  }

  nb::object values() const {
    Buffer<Amount> along(graph_.arcs.halves() / 2);
    for (std::size_t edge = 0; edge < along.size(); ++edge) along[edge] = graph_.arcs.copies(2 * edge);
    return to_python(std::move(along));
  }

  void add(std::size_t edge, Amount copies) {
    if (edge >= graph_.arcs.halves() / 2) throw std::invalid_argument("an edge is out of range");
    graph_.arcs.add(2 * edge, copies);
    ++graph_.changes;
  }

  nb::object reach(Node node, bool inward) {
    return to_python(work([&](Poll& poll) { return graph_.reach(checked(node), inward, poll).nodes; }));
  }

  nb::tuple push(Node source, Node sink, Amount limit, bool keep) {
    require_apart(source, sink);
    return finish(work([&](Poll& poll) { return graph_.push(source, sink, limit, poll); }), limit, keep);
  }

  nb::tuple pull(nb::handle extra_, Node sink, Amount limit) {
    Argument<Amount> argument(extra_, graph_.nodes);
    View<Amount> extra = argument;
    auto supply = [&](Node node) { return node == rooted_.root ? Digraph::kPlenty : extra[node]; };
    return finish(work([&](Poll& poll) { return graph_.pull(supply, checked(sink), limit, poll); }), limit, false);
  }

  nb::tuple exchange(Node giver, Node taker, Amount limit, bool keep) {
    require_apart(giver, taker);
    return finish(work([&](Poll& poll) { return rooted_.capacity(giver, taker, limit, poll); }), limit, keep);
  }

  nb::object missing(Nodes terminals) {
    return to_python(work([&](Poll& poll) { return rooted_.missing(to_list(terminals), poll); }));
  }

  nb::object trade(Nodes nodes, nb::handle excess_) {
    Argument<Amount> excess(excess_, nodes.size());
    return to_python(work([&](Poll& poll) { return trading_.trade(to_list(nodes), excess, poll); }));
  }

  nb::object spread(Nodes nodes, nb::handle signs_, int sign) {
    Argument<Amount> signs(signs_, nodes.size());
    if (sign != 1 && sign != -1) throw std::invalid_argument("the sign is neither 1 nor -1");
    return to_python(work([&](Poll& poll) { return trading_.spread(to_list(nodes), signs, sign, poll); }));
  }

  nb::tuple walls(Nodes nodes, nb::handle excess_) {
    Argument<Amount> excess(excess_, nodes.size());
    Walls walls = work([&](Poll& poll) { return trading_.find_walls(to_list(nodes), excess, poll); });
    return nb::make_tuple(to_python(std::move(walls.nodes)), to_python(std::move(walls.sizes)),
                          to_python(std::move(walls.inward)), to_python(std::move(walls.opens)));
  }

  nb::tuple links(Nodes rank_, bool inward) {
    if (rank_.size() != std::size_t(graph_.nodes)) throw std::invalid_argument("an array has the wrong length");
    const std::vector<Node> rank(rank_.data(), rank_.data() + rank_.size());
    Links links = work([&](Poll& poll) { return LinkFinder(graph_, rank, inward, poll).run(); });
    return nb::make_tuple(to_python(std::move(links.one)), to_python(std::move(links.other)),
                          to_python(std::move(links.rank)));
  }

 private:
  template <class Work>
  std::invoke_result_t<Work, Poll&> work(Work body) const {
    return run<Amount>(check_, body);
  }

  Digraph build(const Graph& graph, nb::handle along_, nb::handle against_) const {
    Argument<Amount> along(along_, graph.arcs);
    Argument<Amount> against(against_, graph.arcs);
    return work([&](Poll& poll) { return Digraph(graph, along, against, poll); });
  }

  Node checked(Node node) const {
    if (node < 0 || node >= graph_.nodes) throw std::invalid_argument("a node is out of range");
    return node;
  }

  void require_apart(Node one, Node other) const {
    if (checked(one) == checked(other)) throw std::invalid_argument("a path needs two different ends");
  }

  std::vector<Node> to_list(const Nodes& nodes) const {
    check_nodes(nodes, graph_.nodes);
    return {nodes.data(), nodes.data() + nodes.size()};
  }

  nb::tuple finish(Amount amount, Amount limit, bool keep) {
    graph_.keep(keep ? std::max<Amount>(amount, 0) : 0);
    Side side = amount < limit ? std::exchange(graph_.cut, {}) : Side();
    return nb::make_tuple(amount, to_python(std::move(side.nodes)), side.inward);
  }

  nb::object check_;
  Rooted rooted_;
  Digraph& graph_;
  Trading trading_;
};

nb::object trails(std::size_t nodes, Nodes tail, Nodes head, nb::handle check) {
  Graph graph = make_graph(nodes, tail, head);
  return to_python(run<Amount>(check, [&](Poll& poll) { return along_trails(graph, poll); }));
}

nb::object reversals(std::size_t nodes, Nodes tail, Nodes head, nb::handle check) {
  Graph graph = make_graph(nodes, tail, head);
  return to_python(run<Amount>(check, [&](Poll& poll) { return find_reversals(graph, poll); }));
}

}  // namespace
}  // namespace decmin

NB_MODULE(_cuts, module) {
  using namespace decmin;
  module.def("trails", trails);
  module.def("reversals", reversals);
  nb::class_<Cuts>(module, "Cuts")
      .def(nb::init<std::size_t, Nodes, Nodes, nb::handle, nb::handle, Node, Amount, Amount, nb::object>())
      .def("values", &Cuts::values)
      .def("add", &Cuts::add)
      .def("reach", &Cuts::reach)
      .def("push", &Cuts::push)
      .def("pull", &Cuts::pull)
      .def("exchange", &Cuts::exchange)
      .def("missing", &Cuts::missing)
      .def("trade", &Cuts::trade)
      .def("spread", &Cuts::spread)
      .def("walls", &Cuts::walls)
      .def("links", &Cuts::links);
}

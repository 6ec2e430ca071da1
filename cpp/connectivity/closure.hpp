// The smallest tight set around some seeds, in a digraph that is to stay strongly connected: the nodes with two
// arc-disjoint paths to a seed. Testing pairs would cost a search for each node, and this costs a few in all.
//
// Each seed has two paths from its gate, so the smallest tight sets around the seeds of one gate meet there. At most
// one arc then enters their union, and a node is in it if it has two paths to those seeds and the gate taken as one.
#pragma once

#include <algorithm>

#include "connectivity/bridges.hpp"
#include "connectivity/digraph.hpp"

namespace decmin {

// What the closures of any seeds need to know of a digraph. Unless `inward`, all its arcs are read in reverse.
struct Survey {
  Survey(Digraph& graph, Node root, bool inward, Poll& poll)
      : inward(inward), bridges(graph.nodes, list_arcs(graph, inward), root, poll), returns(graph.nodes, false) {
    for (Node node : graph.reach(root, inward, poll).nodes) returns[node] = true;
  }

  static ArcList list_arcs(const Digraph& graph, bool inward) {
    ArcList arcs;
    for (Node node = 0; node < graph.nodes; ++node) {
      for (Link link : graph.arcs.at(node, !inward)) arcs.add(node, link.to, graph.arcs.copies(link.half));
    }
    return arcs;
  }

  const bool inward;
  const Bridges bridges;
  std::vector<bool> returns;  // whether a node reaches the root
};

class StrongClosure {
 public:
  // The seeds are in the strong component of the root.
  StrongClosure(const Digraph& graph, const Survey& survey, std::vector<Node> seeds, Poll& poll)
      : graph_(graph),
        inward_(survey.inward),
        poll_(poll),
        bridges_(survey.bridges),
        returns_(survey.returns),
        inside_(graph.nodes, false),
        place_(graph.nodes, kOutside) {
    // The outer gates come first, because their sets may hold the seeds of inner ones.
    auto rank = [&](Node seed) { return bridges_.number(bridges_.gate(seed)); };
    std::sort(seeds.begin(), seeds.end(), [&](Node one, Node other) { return rank(one) < rank(other); });
    std::vector<Node> group;
    for (std::size_t at = 0; at < seeds.size(); ++at) {
      if (!inside_[seeds[at]]) group.push_back(seeds[at]);
      if (group.empty() || (at + 1 < seeds.size() && rank(seeds[at + 1]) == rank(seeds[at]))) continue;
      add_group(bridges_.gate(group[0]), group);
      group.clear();
    }
  }

  bool has(Node node) const { return inside_[node]; }

  // Each gate with each node of its seeds' set.
  const std::vector<std::pair<Node, Node>>& memberships() const { return memberships_; }

 private:
  static constexpr Node kOutside = -1;
  // Places in a group's own digraph. The group with its gate is one node, and so is all that lies beyond the bridge.
  static constexpr Node kGroup = 0;
  static constexpr Node kBeyond = 1;

  // Searches back from the group as far as the bridge, and lists the arcs on the way in reverse.
  void add_group(Node gate, std::vector<Node> found) {
    if (std::find(found.begin(), found.end(), gate) == found.end()) found.push_back(gate);
    for (Node node : found) place_[node] = kGroup;
    const std::size_t group_size = found.size();
    Node places = kBeyond + 1;
    ArcList reversed;
    for (std::size_t next = 0; next < found.size(); ++next) {
      const Node node = found[next];
      poll_.tick(1 + graph_.arcs.at(node, inward_).size());
      for (Link link : graph_.arcs.at(node, inward_)) {
        if (node == gate && link.to == bridges_.bridge_tail(gate)) continue;
        if (place_[link.to] == kOutside) {
          place_[link.to] = places++;
          found.push_back(link.to);
        }
        reversed.add(place_[node], place_[link.to], graph_.arcs.copies(link.half));
      }
    }
    reversed.add(kGroup, kBeyond, 1);
    for (std::size_t at = group_size; at < found.size(); ++at) {
      if (can_leave(found[at])) reversed.add(kBeyond, place_[found[at]], 1);
    }
    const Bridges toward(places, reversed, kGroup, poll_);
    for (Node node : found) {
      if (toward.gate(place_[node]) != kGroup) continue;
      inside_[node] = true;
      memberships_.emplace_back(gate, node);
    }
    for (Node node : found) place_[node] = kOutside;
  }

  // Whether an arc leads from a node out of the present search, and so round to the bridge.
  bool can_leave(Node node) const {
    const Span<const Link> links = graph_.arcs.at(node, !inward_);
    auto leads_round = [&](Link link) { return place_[link.to] == kOutside && returns_[link.to]; };
    return std::any_of(links.begin(), links.end(), leads_round);
  }

  const Digraph& graph_;
  const bool inward_;
  Poll& poll_;
  const Bridges& bridges_;
  const std::vector<bool>& returns_;
  std::vector<bool> inside_;
  std::vector<std::pair<Node, Node>> memberships_;
  std::vector<Node> place_;
};

}  // namespace decmin

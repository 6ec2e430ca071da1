// Givers pass in-degree to takers by path reversal, as long as the digraph stays connected.
//
// A failed trade yields a tight set, of which we know the smaller side. The trader on that side can deal only within
// it, and each further failure narrows this scope. Once the scope has no partner left, all traders of the same kind in
// it retire: the scope stays tight whatever the others do. So every step moves load or retires a trader.
#pragma once

#include "connectivity/rooted.hpp"

namespace decmin {

// The sides that made traders retire. Each scope is a run of them, whose first is marked in `opens`.
struct Walls {
  std::vector<Node> nodes, sizes;
  std::vector<std::uint8_t> inward, opens;
};

class Trading {
 public:
  explicit Trading(Rooted& rooted)
      : rooted_(rooted), graph_(rooted.graph), nearby_(graph_.nodes), traders_(graph_.nodes) {}

  // Moves load from the nodes of positive excess to those of negative excess, until none can. Returns what is left.
  // If `spreading` is 1, nothing moves: each taker that a giver could serve becomes a giver. For -1, the reverse.
  std::vector<Amount> run(const std::vector<Node>& nodes, View<Amount> excess, int spreading, Walls* walls,
                          Poll& poll) {
    spreading_ = spreading, walls_ = walls, poll_ = &poll;
    for (int kind : {0, 1}) waiting_[kind].clear(), active_[kind] = 0;
    for (std::size_t at = 0; at < nodes.size(); ++at) enlist(nodes[at], excess[at]);
    for (int kind : {0, 1}) scatter(waiting_[kind]);
    while (active_[0] > 0 && active_[1] > 0) {
      // The scarcer kind finds a partner sooner. But a spreading kind soon has members everywhere.
      serve(any(spreading ? spreading < 0 : active_[1] < active_[0]));
    }
    std::vector<Amount> left;
    for (Node node : nodes) left.push_back(traders_[node].excess), traders_[node].active = false;
    return left;
  }

 private:
  struct Trader {
    Amount excess = 0;
    std::uint64_t scope = 0;  // equal to `scope_` within the present scope
    bool active = false;
  };

  bool is(Node node, bool giver) const { return traders_[node].active && (traders_[node].excess > 0) == giver; }

  void enlist(Node node, Amount excess) {
    traders_[node].excess = excess, traders_[node].active = excess != 0;
    if (excess != 0) waiting_[excess > 0].push_back(node), ++active_[excess > 0];
  }

  void retire(Node node, bool giver) { traders_[node].active = false, --active_[giver]; }

  Node any(bool giver) {
    while (!is(waiting_[giver].back(), giver)) waiting_[giver].pop_back();
    return waiting_[giver].back();
  }

  // Tries the partners nearest first. Trades reverse arcs under the search, which affects only that order.
  void serve(Node node) {
    bool giver = traders_[node].excess > 0;
    if (rooted_.is_enclosed(node, any(!giver), giver, *poll_)) return confine(node);
    nearby_.start(node, giver);
    for (std::size_t next = 0; is(node, giver) && active_[!giver] > 0;) {
      const std::vector<Node>& found = nearby_.side().nodes;
      if (next < found.size() && !is(found[next], !giver)) {
        ++next;
      } else if (next == found.size() && !nearby_.exhausted()) {
        graph_.expand(nearby_, *poll_);
      } else if (Node partner = next < found.size() ? found[next] : any(!giver); !trade(node, partner)) {
        confine(graph_.cut.inward == giver ? node : partner);
      }
    }
  }

  bool trade(Node giver, Node taker) {
    if (traders_[giver].excess < 0) std::swap(giver, taker);
    Amount &offer = traders_[giver].excess, &want = traders_[taker].excess;
    Amount moved = rooted_.capacity(giver, taker, spreading_ ? 1 : std::min(offer, -want), *poll_);
    if (moved < 0) throw std::logic_error("the digraph is not connected enough");
    if (moved == 0) widen(giver, taker);
    graph_.keep(spreading_ ? 0 : moved);
    if (moved == 0) return false;
    if (spreading_) {
      Node convert = spreading_ > 0 ? taker : giver;
      retire(convert, spreading_ < 0), enlist(convert, spreading_);
    } else {
      if ((offer -= moved) == 0) retire(giver, true);
      if ((want += moved) == 0) retire(taker, false);
    }
    return true;
  }

  // Many overlapping sides may lie within one large one. Once they have cost a whole search, look for that one.
  void widen(Node giver, Node taker) {
    if (rooted_.outward != rooted_.inward || (wasted_ += graph_.cut.nodes.size()) < std::size_t(graph_.nodes)) return;
    bool of_giver = graph_.cut.inward;
    auto is_partner = [&](Node node) { return is(node, !of_giver); };
    graph_.widen_cut(of_giver ? giver : taker, of_giver ? taker : giver, is_partner, *poll_);
    wasted_ = 0;
  }

  // Serves a trader within the side of the last cut.
  void confine(Node node) {
    bool giver = graph_.cut.inward;
    record(true);
    std::vector<Node> members = std::move(graph_.cut.nodes);
    ++scope_;
    for (Node member : members) traders_[member].scope = scope_;
    for (Node partner : members) {
      while (traders_[partner].scope == scope_ && is(partner, !giver)) {
        if (!trade(node, partner)) narrow(giver);
        if (!is(node, giver)) return;
      }
    }
    for (Node member : members) {
      if (traders_[member].scope == scope_ && is(member, giver)) retire(member, giver);
    }
  }

  void narrow(bool giver) {
    record(false);
    bool own_side = graph_.cut.inward == giver;
    for (Node member : graph_.cut.nodes) {
      std::uint64_t& scope = traders_[member].scope;
      scope = own_side && scope == scope_ ? scope_ + 1 : 0;
    }
    scope_ += own_side;
  }

  void record(bool opens) {
    if (!walls_) return;
    const Side& side = graph_.cut;
    walls_->nodes.insert(walls_->nodes.end(), side.nodes.begin(), side.nodes.end());
    walls_->sizes.push_back(Node(side.nodes.size()));
    walls_->inward.push_back(side.inward), walls_->opens.push_back(opens);
  }

  Rooted& rooted_;
  Digraph& graph_;
  Search nearby_;
  std::vector<Trader> traders_;
  std::vector<Node> waiting_[2];  // takers and givers, of whom some may have retired
  std::size_t active_[2] = {0, 0};
  std::size_t wasted_ = 0;
  std::uint64_t scope_ = 0;
  int spreading_ = 0;
  Walls* walls_ = nullptr;
  Poll* poll_ = nullptr;
};

}  // namespace decmin

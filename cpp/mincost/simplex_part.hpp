// One part of a network as the network simplex takes it: where its arcs start, and in which order they are priced.
#pragma once

#include <optional>
#include <vector>

#include "mincost/network_simplex.hpp"
#include "mincost/parts.hpp"

namespace decmin {

// Arc e may rise by up[e] and fall by down[e].
template <class Number>
struct CostedNetwork {
  Graph graph;
  View<Number> up, down, cost;

  bool can_move(std::size_t arc) const { return (up[arc] != 0) | (down[arc] != 0); }
};

// The simplex either routes excesses, of which the hub's is implied, or goes on from the potentials of a flow that is
// nearly the cheapest. Then all excesses are 0.
struct SimplexStart {
  View<std::int64_t> excess;
  std::optional<View<std::int64_t>> potential = std::nullopt;
};

class SimplexPart {
 public:
  using Number = NetworkSimplex::Number;

  SimplexPart(const CostedNetwork<Number>& network, const SimplexStart& start, const Parts& parts, const Part& part,
              Poll& poll)
      : network_(network), start_(start), parts_(parts), part_(part), hub_(Node(part.nodes.size())), poll_(poll) {}

  // Writes the part's entries of `heights` and `potential`, or returns false.
  bool solve(std::size_t patience, Buffer<Number>& heights, Buffer<Number>& potential) {
    const Buffer<Half> halves = list_halves();
    for (Node node : part_.nodes) total_ += std::abs(start_.excess[node]);
    if (total_ > NetworkSimplex::kLimit || dearest_ >= NetworkSimplex::kLimit / (hub_ + 1)) return false;

    excess_ = of_own_nodes(start_.excess);
    excess_[hub_] = -std::accumulate(excess_.begin(), excess_.end() - 1, Number(0));
    deal_out(halves, heights);
    const Node excesses = Node(std::count_if(excess_.begin(), excess_.end(), [](Number amount) { return amount > 0; }));
    const Node deficits = Node(std::count_if(excess_.begin(), excess_.end(), [](Number amount) { return amount < 0; }));
    if (is_lopsided(excesses, deficits)) return false;
    // The first tree grows from the excesses. If it has most nodes to take in, the rarer kind of node is a better
    // start.
    const Number sign = excesses + deficits < hub_ / 2 && deficits < excesses ? -1 : 1;
    if (sign < 0) mirror();

    NetworkSimplex simplex(hub_ + 1, std::move(moves_), std::move(capacity_), poll_);
    if (start_.potential) {
      simplex.start_from_potential(of_own_nodes(*start_.potential));
    } else {
      simplex.start_from_excess(excess_, dearest_ * (hub_ + 1) + 1);
    }
    if (!simplex.solve(patience * halves.size())) return false;
    simplex.for_each_flow([&](Half index, Number amount) {
      const Half half = halves_[index];
      heights[half / 2] += half % 2 == 0 ? amount : -amount;
    });
    for (Node node = 0; node < hub_; ++node) {
      potential[part_.nodes.first[node]] = sign * (simplex.potential(node) - simplex.potential(hub_));
    }
    return true;
  }

 private:
  static constexpr std::size_t kMostPiles = 128;

  // The values of the part's nodes, and last that of the hub.
  Buffer<Number> of_own_nodes(View<Number> values) const {
    Buffer<Number> own;
    for (Node node : part_.nodes) own.push_back(values[node]);
    own.push_back(values[values.size - 1]);
    return own;
  }

  // Whether the arc starts where it is, and may move either way. Without potentials, arcs start empty. But the lower
  // bound of a free arc may be far away and stand for none, and nothing would bring the arc back from there.
  bool stays_put(Number cost, Number down) const { return start_.potential ? down > 0 : cost == 0 && down > 1; }

  Buffer<Half> list_halves() {
    Buffer<Half> halves;
    halves.reserve(part_.arcs.size());
    in_blocks(part_.arcs.size(), poll_, [&](std::size_t index) {
      const Half arc = part_.arcs.first[index];
      const Number up = network_.up[arc], down = network_.down[arc], cost = network_.cost[arc];
      total_ += up + down;
      dearest_ = std::max(dearest_, std::abs(cost));
      flexible_ += network_.graph.head[arc] == network_.graph.nodes - 1;
      const bool stays = stays_put(cost, down);
      if (!stays || up > 0) halves.push_back(2 * arc);
      if (stays) halves.push_back(2 * arc + 1);
    });
    return halves;
  }

  // Deals the halves out like cards onto a pile for each arc of an average node. Inputs often list a node's arcs
  // together, and a block of arcs from many nodes has better pivots to offer.
  void deal_out(const Buffer<Half>& halves, Buffer<Number>& heights) {
    halves_.resize(halves.size());
    moves_.resize(halves.size());
    capacity_.resize(halves.size());
    const std::size_t piles = std::clamp<std::size_t>(halves.size() / (hub_ + 1), 1, kMostPiles);
    std::vector<std::size_t> top(piles);
    for (std::size_t pile = 0; pile < piles; ++pile) {
      top[pile] = pile * (halves.size() / piles) + std::min(pile, halves.size() % piles);
    }
    std::size_t pile = 0;
    in_blocks(halves.size(), poll_, [&](std::size_t index) {
      add_move(halves[index], top[pile]++, heights);
      pile = pile + 1 == piles ? 0 : pile + 1;
    });
  }

  void add_move(Half half, std::size_t index, Buffer<Number>& heights) {
    const Half arc = half / 2;
    const Node tail = parts_.place(part_, network_.graph.tail[arc]),
               head = parts_.place(part_, network_.graph.head[arc]);
    const Number down = network_.down[arc], cost = network_.cost[arc];
    halves_[index] = half;
    if (half % 2 == 1) {
      moves_[index] = {head, tail, -cost};
      capacity_[index] = down;
      return;
    }
    moves_[index] = {tail, head, cost};
    capacity_[index] = network_.up[arc];
    if (down == 0 || stays_put(cost, down)) return;
    capacity_[index] += down;
    heights[arc] = 0;
    excess_[tail] += down;
    excess_[head] -= down;
  }

  // Very many tasks for few agents make bushy trees, of which each pivot walks a large share. The time then grows with
  // the square of the tasks, and from about this many on, cost scaling is faster.
  bool is_lopsided(Node excesses, Node deficits) const {
    constexpr Node kMany = 40'000, kRatio = 5;
    const auto [fewer, more] = std::minmax(excesses, deficits);
    return more > kMany && std::max(fewer, flexible_) < more / kRatio;
  }

  void mirror() {
    for (NetworkSimplex::Move& move : moves_) std::swap(move.from, move.to);
    for (Number& amount : excess_) amount = -amount;
  }

  const CostedNetwork<Number>& network_;
  const SimplexStart& start_;
  const Parts& parts_;
  const Part& part_;
  const Node hub_;
  Poll& poll_;
  Int128 total_ = 0;    // of the capacities and the excesses
  Number dearest_ = 0;  // the largest magnitude of a cost
  Node flexible_ = 0;   // the nodes that may pass flow to the hub, in place of having a deficit
  Buffer<Number> excess_;

  // For each arc of the simplex.
  Buffer<Half> halves_;
  Buffer<NetworkSimplex::Move> moves_;
  Buffer<Number> capacity_;
};

}  // namespace decmin

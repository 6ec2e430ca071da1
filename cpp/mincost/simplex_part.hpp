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

class SimplexPart {
 public:
  using Number = NetworkSimplex::Number;

  SimplexPart(const CostedNetwork<Number>& network, const Parts& parts, const Part& part, Poll& poll)
      : network_(network), parts_(parts), part_(part), hub_(Node(part.nodes.size())), poll_(poll) {}

  // Writes the part's entries of `heights` and `potential`, or returns false.
  bool solve(View<Number> excess, std::size_t patience, Buffer<Number>& heights, Buffer<Number>& potential) {
    Buffer<Half> eager, late;
    list_halves(eager, late);
    for (Node node : part_.nodes) total_ += std::abs(excess[node]);
    if (total_ > NetworkSimplex::kLimit || dearest_ >= NetworkSimplex::kLimit / (hub_ + 1)) return false;

    excess_.assign(hub_ + 1, 0);
    for (Node node = 0; node < hub_; ++node) {
      excess_[node] = excess[part_.nodes.first[node]];
      excess_[hub_] -= excess_[node];
    }
    const std::size_t count = eager.size() + late.size();
    halves_.resize(count);
    moves_.resize(count);
    capacity_.resize(count);
    deal_out(eager, 0, kMostPiles, heights);
    deal_out(late, eager.size(), kMostLatePiles, heights);

    const Number sign = is_better_mirrored() ? -1 : 1;
    if (sign < 0) mirror();

    const Number penalty = dearest_ * (hub_ + 1) + 1;
    NetworkSimplex simplex(std::move(moves_), std::move(capacity_), eager.size(), excess_, penalty, poll_);
    if (!simplex.solve(patience * count)) return false;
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
  static constexpr std::size_t kDense = 16;  // arcs for each node
  static constexpr std::size_t kSample = 64;
  static constexpr std::size_t kMostPiles = 128;
  static constexpr std::size_t kMostLatePiles = 8;  // dealing onto many is slow, and these arcs are seldom needed

  static Half scrambled(Half number) { return number * 2654435769u; }

  // In a dense part, the cost of most arcs if hardly any is dearer. With bids, those are the pairs that nobody bid on.
  std::optional<Number> find_default_cost() const {
    const std::size_t count = part_.arcs.size();
    if (count < kDense * part_.nodes.size()) return std::nullopt;
    std::vector<Number> sample;
    for (Half draw = 0; draw < kSample; ++draw)
      sample.push_back(network_.cost[part_.arcs.first[scrambled(draw) % count]]);
    std::sort(sample.begin(), sample.end());
    if (sample[kSample / 2] != sample[kSample - kSample / 8]) return std::nullopt;
    return sample[kSample / 2];
  }

  // Arcs start empty. But the lower bound of a free arc may be far away and stand for none, and nothing would bring
  // the arc back from there. So it stays where it is, and may move either way.
  static bool stays_put(Number cost, Number down) { return cost == 0 && down > 1; }

  // Arcs of the default cost are priced late, except for a few that keep the others connected.
  void list_halves(Buffer<Half>& eager, Buffer<Half>& late) {
    const std::optional<Number> default_cost = find_default_cost();
    eager.reserve(part_.arcs.size());
    if (default_cost) late.reserve(part_.arcs.size());
    in_blocks(part_.arcs.size(), poll_, [&](std::size_t index) {
      const Half arc = part_.arcs.first[index];
      const Number up = network_.up[arc], down = network_.down[arc], cost = network_.cost[arc];
      total_ += up + down;
      dearest_ = std::max(dearest_, std::abs(cost));
      const bool meets_hub = network_.graph.head[arc] == network_.graph.nodes - 1;
      const bool waits = default_cost && cost >= *default_cost && !meets_hub && scrambled(arc) > UINT32_MAX / 16;
      Buffer<Half>& tier = waits ? late : eager;
      const bool stays = stays_put(cost, down);
      if (!stays || up > 0) tier.push_back(2 * arc);
      if (stays) eager.push_back(2 * arc + 1);
    });
  }

  // Deals the halves out like cards onto a pile for each arc of an average node. Inputs often list a node's arcs
  // together, and a block of arcs from many nodes has better pivots to offer.
  void deal_out(const Buffer<Half>& halves, std::size_t first, std::size_t most_piles, Buffer<Number>& heights) {
    const std::size_t piles = std::clamp<std::size_t>(halves.size() / (hub_ + 1), 1, most_piles);
    std::vector<std::size_t> top(piles);
    for (std::size_t pile = 0; pile < piles; ++pile) {
      top[pile] = first + pile * (halves.size() / piles) + std::min(pile, halves.size() % piles);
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
      moves_[index] = {head, tail, 0};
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

  // The first tree grows from the excesses. If it has most nodes to take in, the rarer kind of node is a better start.
  bool is_better_mirrored() const {
    const Node excesses = Node(std::count_if(excess_.begin(), excess_.end(), [](Number amount) { return amount > 0; }));
    const Node deficits = Node(std::count_if(excess_.begin(), excess_.end(), [](Number amount) { return amount < 0; }));
    return excesses + deficits < hub_ / 2 && deficits < excesses;
  }

  void mirror() {
    for (NetworkSimplex::Move& move : moves_) std::swap(move.from, move.to);
    for (Number& amount : excess_) amount = -amount;
  }

  const CostedNetwork<Number>& network_;
  const Parts& parts_;
  const Part& part_;
  const Node hub_;
  Poll& poll_;
  Int128 total_ = 0;    // of the capacities and the excesses
  Number dearest_ = 0;  // the largest magnitude of a cost
  Buffer<Number> excess_;

  // For each arc of the simplex.
  Buffer<Half> halves_;
  Buffer<NetworkSimplex::Move> moves_;
  Buffer<Number> capacity_;
};

}  // namespace decmin

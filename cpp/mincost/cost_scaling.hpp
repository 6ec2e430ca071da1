// Minimum-cost flow by cost scaling (Goldberg and Tarjan), with exact integer potentials.
//
// It starts from a feasible flow. Costs are multiplied by nodes + 1, and each phase makes every residual arc's reduced
// cost, cost + price(tail) - price(head), at least -epsilon. At epsilon = 1 the flow is optimal, but it usually is well
// before, so the late phases try to finish early. In a dense graph a phase works only on the most promising arcs,
// and is repeated on more of them if the others turn out to matter.
#pragma once

#include <optional>
#include <queue>
#include <random>
#include <vector>

#include "support/buffer.hpp"
#include "support/numbers.hpp"
#include "support/poll.hpp"

namespace decmin {

template <class Number>
struct CostedArc {
  Node tail, head;
  Number up, down, cost;  // it may rise by `up` and fall by `down`
};

// The rooms of the arcs at any one node must add up to no more than Number holds. Prices throw Overflow.
template <class Number, class Price>
class CostScaling {
 public:
  CostScaling(Node nodes, Buffer<CostedArc<Number>>& arcs, Poll& poll)
      : nodes_(nodes),
        arcs_(arcs),
        scale_(std::int64_t(nodes) + 1),
        poll_(poll),
        first_(nodes + 1),
        current_(nodes),
        price_(nodes, Price(0)),
        excess_(nodes, Number(0)) {}

  // Changes the arcs' rooms by a cheapest circulation, and returns potentials that prove it.
  Buffer<Price> solve() {
    if constexpr (std::is_same_v<Price, std::int64_t>) {
      for (const Arc& arc : arcs_) {
        if (std::abs(arc.cost) > (Price(1) << 52) / scale_) throw Overflow();
      }
    }
    epsilon_ = worst_violation();
    if (epsilon_ == 0) return price_;
    while (true) {
      epsilon_ = std::max<Price>(epsilon_ / kShrink, 1);
      for (std::size_t wanted = kArcsPerNode * nodes_;; wanted *= 2) {
        select_arcs(wanted);
        refine();
        store_flow();
        if (selected_.size() == arcs_.size() || worst_violation() <= (epsilon_ == 1 ? epsilon_ : epsilon_ * kShrink))
          break;
      }
      if (epsilon_ * kShrink > scale_ && epsilon_ > 1) continue;
      if (epsilon_ == 1) select_arcs(arcs_.size());
      if (Buffer<Price> potential = shortest_distances(); epsilon_ == 1 || proves_optimal(potential)) return potential;
    }
  }

 private:
  using Arc = CostedArc<Number>;

  static constexpr std::int64_t kShrink = 8;  // of epsilon, from phase to phase
  static constexpr std::size_t kArcsPerNode = 14;
  static constexpr std::size_t kPathLength = 4;

  struct Step {  // a residual arc
    Node to;
    Half mate;
    Number room;
    Price cost;
  };

  Span<Step> steps(Node node) { return {steps_.data() + first_[node], steps_.data() + first_[node + 1]}; }
  Price reduced(const Arc& arc) const { return Price(arc.cost) * scale_ + price_[arc.tail] - price_[arc.head]; }

  // The lowest reduced cost at which the arc can move. It must be able to.
  Price best_move(const Arc& arc) const {
    Price cost = reduced(arc);
    return arc.down == 0 ? cost : arc.up == 0 ? -cost : std::min<Price>(cost, -cost);
  }

  Price worst_violation() {
    Price worst = 0;
    in_blocks(arcs_.size(), poll_, [&](std::size_t e) { worst = std::max<Price>(worst, -best_move(arcs_[e])); });
    return worst;
  }

  bool proves_optimal(const Buffer<Price>& potential) const {
    return std::none_of(arcs_.begin(), arcs_.end(), [&](const Arc& arc) {
      Price cost = Price(arc.cost) + potential[arc.tail] - potential[arc.head];
      return (cost < 0 && arc.up > 0) || (cost > 0 && arc.down > 0);
    });
  }

  // Builds the residual graph of about `wanted` arcs with the best moves, and of all that are off their lower bound.
  void select_arcs(std::size_t wanted) {
    if (selected_.size() == arcs_.size() && wanted >= arcs_.size()) return;
    using Merit = std::pair<Price, Half>;  // ties, which are the rule with bids, are broken by a hash
    auto merit = [&](std::size_t e) { return Merit(best_move(arcs_[e]), Half(e) * 2654435769u); };
    std::optional<Merit> reach;
    if (wanted < arcs_.size()) {
      std::vector<Merit> sample;
      std::minstd_rand random;
      while (sample.size() < 1000) sample.push_back(merit(random() % arcs_.size()));
      auto quantile = sample.begin() + wanted * sample.size() / arcs_.size();
      std::nth_element(sample.begin(), quantile, sample.end());
      reach = quantile->first < 0 ? Merit(0, UINT32_MAX) : *quantile;
    }
    selected_.clear();
    std::fill(first_.begin(), first_.end(), 0);
    in_blocks(arcs_.size(), poll_, [&](std::size_t e) {
      if (reach && arcs_[e].down == 0 && *reach < merit(e)) return;
      selected_.push_back({Half(e), 0});
      ++first_[arcs_[e].tail + 1];
      ++first_[arcs_[e].head + 1];
    });
    for (Node node = 0; node < nodes_; ++node) {
      current_[node] = first_[node];
      first_[node + 1] += first_[node];
    }
    steps_.resize(2 * selected_.size());
    for (auto& [e, along] : selected_) {
      const Arc& arc = arcs_[e];
      along = current_[arc.tail]++;
      Half against = current_[arc.head]++;
      steps_[along] = {arc.head, against, arc.up, Price(arc.cost) * scale_};
      steps_[against] = {arc.tail, along, arc.down, -steps_[along].cost};
    }
  }

  void store_flow() {
    for (auto [e, along] : selected_) {
      arcs_[e].up = steps_[along].room;
      arcs_[e].down = steps_[steps_[along].mate].room;
    }
  }

  void push(Node from, Step& step, Number amount) {
    step.room -= amount;
    steps_[step.mate].room += amount;
    excess_[from] -= amount;
    excess_[step.to] += amount;
  }

  void refine() {
    for (Node node = 0; node < nodes_; ++node) {
      for (Step& step : steps(node)) {
        if (step.room > 0 && step.cost + price_[node] - price_[step.to] < 0) push(node, step, step.room);
      }
    }
    for (Node node = 0; node < nodes_; ++node) {
      if (excess_[node] > 0) active_.push(node);
    }
    for (relabel_work_ = SIZE_MAX / 2; !active_.empty(); active_.pop()) {
      while (excess_[active_.front()] > 0) {
        if (relabel_work_ > 2 * steps_.size() + 8 * price_.size()) update_prices();
        advance(active_.front());
      }
    }
  }

  // Finds a short path of negative reduced costs from the node, lowering prices at dead ends, and pushes along it.
  void advance(Node start) {
    path_.clear();
    Node node = start;
    while (path_.size() < kPathLength && excess_[node] >= 0) {
      Step* step = steps_.data() + current_[node];
      Step* last = steps(node).last;
      while (step != last && !(step->room > 0 && step->cost + price_[node] < price_[step->to])) ++step;
      if (step != last) {
        current_[node] = Half(step - steps_.data());
        path_.push_back(step);
        node = step->to;
        continue;
      }
      relabel(node, path_.empty() ? nullptr : &steps_[path_.back()->mate]);
      if (path_.empty()) return;
      path_.pop_back();
      node = path_.empty() ? start : path_.back()->to;
    }
    poll_.tick(kPathLength);
    node = start;
    for (Step* step : path_) {
      bool idle = excess_[step->to] <= 0;
      push(node, *step, std::min(step->room, excess_[node]));
      if (idle && excess_[step->to] > 0) active_.push(step->to);
      node = step->to;
    }
  }

  // Lowers the price as far as its residual arcs allow, or just far enough to make the way `back` the better one.
  void relabel(Node node, const Step* back) {
    const Step* best = back;
    Price highest = back ? price_[back->to] - back->cost : Price(0);
    for (const Step& step : steps(node)) {
      if (step.room > 0 && (!best || price_[step.to] - step.cost > highest)) {
        best = &step;
        highest = price_[step.to] - step.cost;
      }
    }
    price_[node] = guarded<Price>(highest - epsilon_);
    current_[node] = first_[node];
    relabel_work_ += steps(node).size() + 4;
    poll_.tick(steps(node).size());
  }

  // Lowers all prices at once, by each node's distance in epsilons to a deficit (Dial's algorithm).
  void update_prices() {
    Node far = nodes_;
    if constexpr (std::is_same_v<Price, std::int64_t>) far = Node(std::min<Price>(far, (Price(1) << 60) / epsilon_));
    distance_.assign(nodes_, far);
    buckets_.resize(far);
    std::size_t waiting = 0;
    for (Node node = 0; node < nodes_; ++node) {
      waiting += excess_[node] > 0;
      if (excess_[node] >= 0) continue;
      distance_[node] = 0;
      buckets_[0].push_back(node);
    }
    Node level = 0;
    while (waiting > 0 && level < far) {
      if (buckets_[level].empty()) {
        ++level;
        continue;
      }
      Node node = buckets_[level].back();
      buckets_[level].pop_back();
      if (distance_[node] != level) continue;
      waiting -= excess_[node] > 0;
      for (const Step& step : steps(node)) {
        if (distance_[step.to] <= level) continue;
        Price cost = price_[step.to] - step.cost - price_[node];
        if (cost >= epsilon_ * (distance_[step.to] - level - 1) || steps_[step.mate].room == 0) continue;
        distance_[step.to] = level + (cost < 0 ? 0 : 1 + Node(std::int64_t(cost / epsilon_)));
        buckets_[distance_[step.to]].push_back(step.to);
      }
      poll_.tick(steps(node).size());
    }
    for (Node node = 0; node < nodes_; ++node) {
      price_[node] = guarded<Price>(price_[node] - epsilon_ * std::min(distance_[node], level));
      current_[node] = first_[node];
    }
    for (auto& bucket : buckets_) bucket.clear();
    relabel_work_ = 0;
  }

  // Dijkstra from all nodes at once, with each arc lengthened by epsilon. At epsilon = 1 that adds less than one unit
  // of cost to any path, so the paths found are also shortest by their true costs, which are returned.
  Buffer<Price> shortest_distances() {
    Buffer<Price> key(nodes_), distance(nodes_);
    std::vector<bool> done(nodes_);
    std::vector<std::pair<Price, Node>> start;
    for (Node node = 0; node < nodes_; ++node) {
      distance[node] = floor_div<Price>(price_[node], scale_);
      key[node] = distance[node] * scale_ - price_[node];
      start.emplace_back(-key[node], node);
    }
    for (std::priority_queue heap(start.begin(), start.end()); !heap.empty();) {
      Node node = heap.top().second;
      heap.pop();
      if (done[node]) continue;
      done[node] = true;
      for (const Step& step : steps(node)) {
        Price reach = key[node] + step.cost + price_[node] - price_[step.to] + epsilon_;
        if (step.room == 0 || reach >= key[step.to]) continue;
        distance[step.to] = distance[node] + step.cost / scale_;
        key[step.to] = reach;
        heap.emplace(-reach, step.to);
      }
      poll_.tick(steps(node).size() + 8);
    }
    return distance;
  }

  Node nodes_;
  Buffer<Arc>& arcs_;
  std::int64_t scale_;
  Poll& poll_;
  Price epsilon_ = 0;
  std::vector<std::pair<Half, Half>> selected_;  // an arc, and its forward step
  Buffer<Step> steps_;
  Buffer<Half> first_, current_;
  Buffer<Price> price_;
  Buffer<Number> excess_;
  std::queue<Node> active_;
  std::vector<Step*> path_;
  std::vector<Node> distance_;
  std::vector<std::vector<Node>> buckets_;
  std::size_t relabel_work_ = 0;
};

}  // namespace decmin

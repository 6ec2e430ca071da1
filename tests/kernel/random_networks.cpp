// Runs the kernel on random networks for a number of seconds, and checks each answer against its own dual.
// `make sanitize` builds this under the address, undefined-behaviour and thread sanitizers.

#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <map>
#include <random>

#include "connectivity/digraph.hpp"
#include "fair/balance.hpp"
#include "fair/fair_arcs.hpp"
#include "fair/fractional_loads.hpp"
#include "mincost/cheapest.hpp"
#include "support/reachability.hpp"

using namespace decmin;
using Number = std::int64_t;
using Numbers = std::vector<Number>;

namespace {

unsigned seed, dense_instances;

void require(bool holds, const char* claim) {
  if (holds) return;
  std::fprintf(stderr, "seed %u: it is not true that %s\n", seed, claim);
  std::exit(1);
}

View<Number> view(const Numbers& values) { return {values.data(), values.size(), 1}; }

struct Instance {
  explicit Instance(std::mt19937_64& random) {
    auto below = [&](Number limit) { return Number(random() % limit); };
    const Number scales[] = {2, 5, 100, Number(1) << 40};
    nodes = Node(1 + below(below(8) ? 30 : 600));
    scale = scales[below(4)];
    const Number spread = below(2) ? nodes : 3;
    const Number sizes = below(2) ? 1 : 7;
    const Number bounded = below(3);
    for (Number count = below(nodes * (below(8) ? 5 : 40)); count > 0; --count) {
      tail.push_back(Node(below(nodes)));
      head.push_back(Node((tail.back() + nodes + below(spread) - 1) % nodes));
      up.push_back(below(scale));
      down.push_back(below(scale));
      cost.push_back(below(2 * scale) - scale);
      arc_size.push_back(below(5) ? 1 + below(sizes) : 0);
    }
    for (Node node = 0; node < nodes; ++node) {
      load.push_back(below(4 * scale));
      lower.push_back(bounded ? load.back() - below(2 * scale) : -(Number(1) << 55));
      upper.push_back(bounded ? load.back() + below(2 * scale) : Number(1) << 55);
      size.push_back(bounded == 2 && below(4) == 0 ? 0 : 1 + below(sizes));
    }
    sized = sizes > 1;
  }

  // Moves one end of most arcs to one of two hubs.
  void make_hubs(std::mt19937_64& random) {
    for (std::size_t e = 0; e < tail.size(); ++e) {
      std::vector<Node>& ends = random() % 2 ? tail : head;
      if (random() % 16) ends[e] = Node(random() % 2 % nodes);
    }
  }

  // Turns it into an assignment that is mostly dense, some of whose arcs are fixed, with loads that need not meet their
  // bounds at first.
  void make_dense(std::mt19937_64& random) {
    const Node columns = Node(40 + random() % 200);
    const Node rows = Node(1 + random() % 60);
    const Node window = 4 + random() % columns;
    const bool plain = random() % 2;  // then only the columns' loads may vary
    nodes = rows + columns;
    scale = 2;
    for (auto* numbers : {&up, &down, &cost, &arc_size, &load, &lower, &upper, &size}) numbers->clear();
    tail.clear();
    head.clear();
    Buffer<Number> other;
    for (Node row = 0; row < rows; ++row) {
      for (Node step = 0, first = Node(random() % (1 + random() % columns)); step < std::min(window, columns); ++step) {
        const bool free = random() % 8;
        tail.push_back(row);
        head.push_back(rows + (first + step) % columns);
        down.push_back(free && random() % 8 == 0);
        up.push_back(free && !down.back());
        other.push_back(free && random() % 6 == 0);
      }
    }
    const Numbers gain = gains(other);
    for (Node node = 0; node < nodes; ++node) {
      const Number slack = random() % (node < rows ? 2 - plain : 12);
      load.push_back(random() % 4);
      if (plain) {
        size.push_back(node >= rows);
      } else {
        size.push_back(random() % 9 ? 1 + sized * (random() % 3) : 0);
      }
      lower.push_back(load.back() + gain[node] - slack);
      upper.push_back(lower.back() + slack + random() % (slack + 1));
    }
  }

  CostedNetwork<Number> costed() const { return {graph(), view(up), view(down), view(cost)}; }
  Graph graph() const { return {nodes, tail.size(), tail.data(), head.data()}; }

  // Each node's gain when the arcs go to these heights, which must be within their bounds.
  Numbers gains(const Buffer<Number>& heights) const {
    Numbers gain(nodes);
    for (std::size_t e = 0; e < tail.size(); ++e) {
      require(0 <= heights[e] && heights[e] <= up[e] + down[e], "each arc is within its bounds");
      gain[head[e]] += heights[e] - down[e];
      gain[tail[e]] -= heights[e] - down[e];
    }
    return gain;
  }

  Node nodes;
  Number scale;
  bool sized;
  std::vector<Node> tail, head;
  Numbers up, down, cost, arc_size, load, lower, upper, size;
};

// The fractional answer is a flow, its loads are at their levels, and no load can move down a level.
template <class Room>
void check_fractional_loads(const Instance& in, Rooms<Number, Room> rooms, Buffer<Number> load,
                            const Levels<Number>& whole, Poll& poll) {
  const LoadRules<Number> rules{view(in.lower), view(in.upper), view(in.size)};
  const auto answer = FractionalLoads(in.graph(), rooms, load, rules, whole, 3, poll).solve();
  const Buffer<Node>& rank = answer.levels.rank;
  const Buffer<Number> heights = rooms.heights();
  const Numbers gain = in.gains(heights);
  Numbers held(in.nodes);
  for (Node node = 0; node < in.nodes; ++node) held[node] = (in.load[node] + gain[node]) * answer.denominator[node];
  for (Node node = 0; node < in.nodes; ++node) {
    const Number e = answer.arc[node], unit = answer.denominator[node], height = answer.height[node];
    if (e < 0) continue;
    require(rank[in.tail[e]] == rank[in.head[e]], "fractions stay within a level");
    require(0 <= height && height <= (in.up[e] + in.down[e]) * unit, "each fraction is within its bounds");
    held[in.head[e]] += height - heights[e] * unit;
    held[in.tail[e]] -= height - heights[e] * unit;
  }
  for (std::size_t e = 0; e < in.tail.size(); ++e) {
    const Node rise = rank[in.head[e]] - rank[in.tail[e]];
    require((rise >= 0 || rooms[2 * e] == 0) && (rise <= 0 || rooms[2 * e + 1] == 0), "no fraction can move down");
  }
  for (Node node = 0; node < in.nodes; ++node) {
    require(held[node] == answer.load[node], "the fractional loads follow from the flow");
    if (rank[node] == 0) continue;
    const auto [count, size] = answer.levels.units[rank[node] - 1];
    const Int128 most = Int128(in.upper[node]) * size, least = Int128(in.lower[node]) * size;
    const Int128 share = in.size[node] == 0 ? most : std::clamp(Int128(in.size[node]) * count, least, most);
    require(Int128(held[node]) * size == share * answer.denominator[node], "each fractional load is at its level");
  }
}

template <class Room>
void check_fair_loads(const Instance& in, Poll& poll) {
  Rooms<Number, Room> rooms(view(in.up), view(in.down), poll);
  Buffer<Number> load(in.load.begin(), in.load.end());
  auto levels = balance(in.graph(), rooms, load, {view(in.lower), view(in.upper), view(in.size)}, 3, poll);
  require(levels.has_value(), "a feasible network is solved");
  Numbers gain = in.gains(rooms.heights());
  for (std::size_t e = 0; e < in.tail.size(); ++e) {
    Node rise = levels->rank[in.head[e]] - levels->rank[in.tail[e]];
    require((rise >= 0 || rooms[2 * e] == 0) && (rise <= 0 || rooms[2 * e + 1] == 0), "no load can move down a level");
  }
  for (Node node = 0; node < in.nodes; ++node) {
    Bounds<Number> allowed{in.lower[node], in.size[node] == 0 ? in.upper[node] : in.lower[node]};
    if (Node rank = levels->rank[node]; rank > 0) {
      Slot<Number> slot{in.lower[node], in.upper[node], in.size[node]};
      allowed = slot.size == 0 ? Bounds<Number>{slot.upper, slot.upper} : slot.around(levels->units[rank - 1]);
    }
    require(load[node] == in.load[node] + gain[node], "the loads follow from the flow");
    require(allowed.lower <= load[node] && load[node] <= allowed.upper, "each load is at its level");
  }
  if (in.scale <= 100) check_fractional_loads(in, rooms, load, *levels, poll);
}

void check_dense(const Instance& in, Poll& poll) {
  Rooms<Number, std::uint8_t> rooms(view(in.up), view(in.down), poll);
  dense_instances += BitGraph<Number>::of(in.graph(), rooms.data(), poll).has_value();
  check_fair_loads<std::uint8_t>(in, poll);
}

// Few roots in a large graph make deep forests, whose repair is the delicate part of the router.
void check_route(std::mt19937_64& random, Poll& poll) {
  const Node nodes = Node(2 + random() % 400), spread = random() % 2 ? nodes : 12;
  const std::size_t arcs = nodes * (1 + random() % 12), rarity = 1 + random() % 30;
  std::vector<Node> tail(arcs);
  std::vector<Node> head(arcs);
  std::vector<Node> all(nodes);
  Numbers up(arcs), down(arcs);
  for (std::size_t e = 0; e < arcs; ++e) {
    tail[e] = Node(random() % (1 + random() % nodes));
    head[e] = Node((tail[e] + random() % spread) % nodes);
    up[e] = random() % 3;
    down[e] = random() % 4 == 0;
  }
  Rooms<Number, std::uint8_t> rooms(view(up), view(down), poll);
  Adjacency links({nodes, arcs, tail.data(), head.data()}, [](Half) { return true; }, poll);
  RoutingState<Number, decltype(rooms)> state(nodes, std::move(links), rooms);
  for (Node node = 0; node < nodes; ++node) {
    all[node] = node;
    state.excess[node] = random() % rarity ? 0 : Number(random() % (4 * rarity + 1)) - Number(2 * rarity);
  }
  Router router(state, poll);
  if (!router.route({all.data(), all.data() + nodes})) {
    auto [least, most] = std::minmax_element(state.excess.begin(), state.excess.end());
    return require(*least >= 0 || *most <= 0, "one side is used up");
  }
  for (Node node : all) require(state.excess[node] * (router.is_high(node) ? 1 : -1) >= 0, "the cut parts the sides");
  for (std::size_t e = 0; e < arcs; ++e) {
    int drop = router.is_high(tail[e]) - router.is_high(head[e]);
    require((drop <= 0 || rooms[2 * e] == 0) && (drop >= 0 || rooms[2 * e + 1] == 0), "the cut is full");
  }
}

template <class Price>
void check_slackness(const Instance& in, const CheapestFlow<Number, Price>& flow) {
  for (std::size_t e = 0; e < in.tail.size(); ++e) {
    const Price reduced = in.cost[e] + flow.potential[in.tail[e]] - flow.potential[in.head[e]];
    require(reduced >= 0 || flow.heights[e] == in.up[e] + in.down[e], "an arc that gains is full");
    require(reduced <= 0 || flow.heights[e] == 0, "an arc that loses is empty");
  }
}

void check_cost_scaling(const Instance& in, Poll& poll) {
  const auto flow = cheapest_by_scaling<Number, Int128>(in.costed(), 3, poll);
  require(in.gains(flow.heights) == Numbers(in.nodes), "the cheapest change is a circulation");
  check_slackness(in, flow);
  if (in.scale > 100) return;
  const auto narrow = cheapest_by_scaling<Number, Number>(in.costed(), 1, poll);
  require(narrow.heights == flow.heights, "the price type and the threads make no difference");
}

// The excesses are those that some other flow takes away.
void check_simplex(const Instance& in, std::mt19937_64& random, Poll& poll) {
  constexpr std::size_t kPatience = 100000;
  const std::size_t rarity = 1 + random() % 30;
  Buffer<Number> other;
  for (std::size_t e = 0; e < in.tail.size(); ++e) {
    other.push_back(random() % rarity ? in.down[e] : Number(random() % (in.up[e] + in.down[e] + 1)));
  }
  const Numbers gain = in.gains(other);
  Numbers excess;
  for (Number amount : gain) excess.push_back(-amount);
  const auto flow = cheapest_by_simplex(in.costed(), {view(excess)}, kPatience, 3, poll);
  require(flow && in.gains(flow->heights) == gain, "the simplex leaves no excess");
  check_slackness(in, *flow);
  const auto alone = cheapest_by_simplex(in.costed(), {view(excess)}, kPatience, 1, poll);
  require(alone && alone->heights == flow->heights, "the threads make no difference to the simplex");
  const Numbers balanced(in.nodes);
  const auto resumed = cheapest_by_simplex(in.costed(), {view(balanced), view(in.load)}, kPatience, 3, poll);
  require(resumed && in.gains(resumed->heights) == balanced, "the simplex goes on from any potential");
  check_slackness(in, *resumed);
  if (in.nodes == 1) return;
  excess[0] = 2 * in.scale * Number(in.tail.size()) + 1;
  require(!cheapest_by_simplex(in.costed(), {view(excess)}, kPatience, 1, poll), "too large an excess is refused");
}

// The profile of a dec-min flow is unique, so two different starts must lead to the same one.
void check_fair_arcs(const Instance& in, Poll& poll) {
  Numbers zero(in.tail.size()), upper = in.up;
  for (std::size_t e = 0; e < upper.size(); ++e) upper[e] += in.down[e];
  auto profile_from = [&](View<Number> start) {
    auto flow =
        FairArcs<Number>(in.graph(), view(zero), view(upper), start, view(in.arc_size), in.sized, poll).solve().flow;
    require(in.gains(flow) == Numbers(in.nodes), "the fair flow keeps the supplies");
    std::map<Number, int> profile;
    for (std::size_t e = 0; e < flow.size(); ++e) {
      if (in.arc_size[e] != 0) ++profile[flow[e] * (420 / in.arc_size[e])];
    }
    return profile;
  };
  auto other = cheapest_by_scaling<Number, Int128>(in.costed(), 1, poll).heights;
  require(profile_from(view(in.down)) == profile_from({other.data(), other.size(), 1}), "the start does not matter");
}

void check_disjoint_paths(const Instance& in, Poll& poll) {
  if (in.nodes < 2) return;
  Digraph digraph(in.graph(), view(in.up), view(in.down), poll);
  const Number paths = digraph.push(0, 1, Number(1) << 58, poll);
  std::vector<bool> far(in.nodes, !digraph.cut.inward);
  for (Node node : digraph.cut.nodes) far[node] = digraph.cut.inward;
  Number crossing = 0;
  for (std::size_t e = 0; e < in.tail.size(); ++e) {
    if (far[in.tail[e]] != far[in.head[e]]) crossing += far[in.head[e]] ? in.up[e] : in.down[e];
  }
  require(!far[0] && far[1] && crossing == paths, "the paths are as many as the arcs of the cut");
  digraph.keep(0);
}

void check_components(const Instance& in, Poll& poll) {
  Adjacency links(in.graph(), [](Half half) { return half % 2 == 0; }, poll);
  auto component = strong_components(in.nodes, links, poll);
  Node first = 0;
  std::vector<bool> reached(in.nodes);
  for (Node node : small_closure(in.nodes, links, {&first, 1, 1}, 0, poll)) reached[node] = true;
  for (std::size_t e = 0; e < in.tail.size(); ++e) {
    require(component[in.head[e]] <= component[in.tail[e]], "arcs lead to the same or a lower component");
    require(!reached[in.tail[e]] || reached[in.head[e]], "a closure is closed");
  }
}

}  // namespace

int main(int count, char** arguments) {
  auto end = std::chrono::steady_clock::now() + std::chrono::seconds(count > 1 ? std::atoi(arguments[1]) : 10);
  for (Poll poll; seed < 8 || std::chrono::steady_clock::now() < end; ++seed) {
    std::mt19937_64 random(seed);
    Instance instance(random);
    if (instance.scale <= 100) {
      check_fair_loads<std::uint8_t>(instance, poll);
    } else {
      check_fair_loads<Number>(instance, poll);
    }
    for (int turn = 0; turn < 50; ++turn) check_route(random, poll);
    check_cost_scaling(instance, poll);
    check_simplex(instance, random, poll);
    check_disjoint_paths(instance, poll);
    check_components(instance, poll);
    if (instance.tail.size() < 1000) check_fair_arcs(instance, poll);
    instance.make_hubs(random);
    if (instance.tail.size() < (instance.scale <= 100 ? 3000 : 300)) check_fair_arcs(instance, poll);
    instance.make_dense(random);
    check_dense(instance, poll);
  }
  require(dense_instances > 0, "some networks were solved as matrices");
  std::printf("%u random networks agree with their duals\n", seed);
}

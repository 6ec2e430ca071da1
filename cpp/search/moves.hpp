// Random moves. Each grows from one handover between two agents: into a swap, a chain through a third agent, or an
// exchange of all that the two do on some consecutive dates, which keeps runs and rests whole.
#pragma once

#include <array>
#include <utility>

#include "search/roster.hpp"

namespace decmin::search {

// A sum that a move should raise (direction 1) or lower (-1). With no shape, any move will do.
struct Focus {
  const Shape* shape = nullptr;
  Index row = 0;
  int direction = 0;
};

class Mover {
 public:
  Mover(const Pairs& pairs, Roster& roster, Random& random) : pairs_(pairs), roster_(roster), random_(random) {}

  // Enters a move in the roster, or returns false. Adds the pairs that it looked at to `work`.
  bool propose(const Focus& focus, std::size_t& work) {
    auto [from, to] = focus.shape ? aimed_handover(focus) : any_handover();
    if (from == to || !roster_.can_give(from) || !roster_.can_take(to)) return false;
    Index giver = pairs_.agent[from], taker = pairs_.agent[to], task = pairs_.task[from];
    if (pairs_.slot[task] != kNone && random_.chance(65)) {
      work += exchange_dates(giver, taker, pairs_.slot[task], task);
      if (random_.chance(35)) work += exchange_dates(giver, taker, another_slot(pairs_.slot[task]), kNone);
      return !roster_.changes().empty();
    }
    roster_.pass(from, to);
    Index kind = random_.below(100);
    if (kind < 20) return true;
    if (kind < 55) return pass_any(taker, giver);
    if (kind < 65) return pass_any(taker, giver) && pass_any(giver, taker) && (kind < 60 || pass_any(taker, giver));
    Index third = pass_on(taker, task);
    return third != kNone && (third == giver || kind < 75 || pass_any(third, giver, task));
  }

 private:
  static constexpr int kTries = 6;
  using Handover = std::pair<Index, Index>;

  Handover any_handover() {
    const auto& holders = roster_.holders_of(random_.among(pairs_.open_tasks));
    return holders.empty() ? Handover{kNone, kNone} : handover_from(random_.among(holders));
  }

  Handover handover_from(Index from) {
    Index task = pairs_.task[from];
    bool to_pool = pairs_.roomy[task] != kNone && pairs_.roomy[task] != from && random_.chance(40);
    return {from, to_pool ? pairs_.roomy[task] : random_.among(pairs_.of_task[task])};
  }

  Handover aimed_handover(const Focus& focus) {
    auto entries = focus.shape->variables_of[focus.row];
    for (int tries = 0; tries < 2 * kTries && entries.size() > 0; ++tries) {
      auto [variable, weight] = random_.among(entries);
      Index pair = variable;
      if (variable >= pairs_.count()) {
        auto own = focus.shape->pairs_of[variable - pairs_.count()];
        if (own.size() == 0) continue;
        pair = random_.among(own);
      }
      const auto& holders = roster_.holders_of(pairs_.task[pair]);
      bool lowers = (weight > 0) != (focus.direction > 0);
      if (lowers && roster_.can_give(pair)) return handover_from(pair);
      if (!lowers && roster_.can_take(pair) && !holders.empty()) return {random_.among(holders), pair};
    }
    return {kNone, kNone};
  }

  // One of the agent's tasks: half of the time one in the slot of `near`, if there is such.
  Index held_pair(Index agent, Index near) {
    if (near != kNone && pairs_.slot[near] != kNone && random_.chance(50)) {
      Index slot = pairs_.slot[near];
      for (Index task = pairs_.slot_start[slot]; task < pairs_.slot_start[slot + 1]; ++task) {
        if (Index pair = pairs_.find(agent, task); task != near && roster_.can_give(pair)) return pair;
      }
    }
    const auto& held = roster_.held_by(agent);
    return held.empty() ? kNone : random_.among(held);
  }

  bool pass_any(Index giver, Index taker, Index near = kNone) {
    for (int tries = 0; tries < kTries; ++tries) {
      Index from = held_pair(giver, near);
      if (from != kNone && roster_.pass(from, pairs_.find(taker, pairs_.task[from]))) return true;
    }
    return false;
  }

  // The agent gives one of its tasks to anyone. Returns who that is, or kNone.
  Index pass_on(Index agent, Index near) {
    Index from = held_pair(agent, near);
    if (from == kNone) return kNone;
    Index to = handover_from(from).second;
    return roster_.pass(from, to) ? pairs_.agent[to] : kNone;
  }

  Index another_slot(Index slot) {
    if (random_.chance(50)) return random_.below(pairs_.slots());
    return std::clamp(slot + random_.below(17) - 8, 0, pairs_.slots() - 1);
  }

  // Exchanges the two agents' tasks in a few slots around this one.
  std::size_t exchange_dates(Index one, Index other, Index slot, Index wanted_task) {
    Index length = 1 + random_.below(random_.among(kLongestBlocks));
    Index first = std::max(0, slot - random_.below(length));
    Index end = std::min(first + length, pairs_.slots());
    // An agent with many tasks in a slot gives just one, at the same place in each slot, or perhaps none at all.
    Index size = pairs_.slot_start[slot + 1] - pairs_.slot_start[slot];
    Index place = wanted_task == kNone ? random_.below(size) : wanted_task - pairs_.slot_start[slot];
    Index other_place = random_.chance(50) ? random_.below(size) : kNone;
    if (wanted_task == kNone && random_.chance(40)) place = kNone;
    for (Index at = first; at < end; ++at) {
      if (!collect(one, other, at, place, there_) || !collect(other, one, at, other_place, back_)) continue;
      for (const auto& [from, to] : there_) roster_.pass(from, to);
      for (const auto& [from, to] : back_) roster_.pass(from, to);
    }
    return 2 * std::size_t(pairs_.slot_start[end] - pairs_.slot_start[first]);
  }

  // What the giver would hand over in a slot. False if it has a task there that the taker may never have.
  bool collect(Index giver, Index taker, Index slot, Index place, std::vector<Handover>& handovers) {
    handovers.clear();
    bool stuck = false, many = false;
    for (Index task = pairs_.slot_start[slot]; task < pairs_.slot_start[slot + 1]; ++task) {
      Index from = pairs_.find(giver, task);
      if (!roster_.can_give(from)) continue;
      Index to = pairs_.find(taker, task);
      stuck |= to == kNone;
      many |= pairs_.is_roomy(from);
      if (roster_.can_take(to)) handovers.push_back({from, to});
    }
    if (!many && handovers.size() <= 2) return !stuck;
    if (place == kNone || handovers.empty()) {
      handovers.clear();
      return true;
    }
    auto at_place = [&](const Handover& one) { return pairs_.task[one.first] >= pairs_.slot_start[slot] + place; };
    auto found = std::find_if(handovers.begin(), handovers.end(), at_place);
    Handover chosen = found == handovers.end() ? handovers.back() : *found;
    handovers.assign(1, chosen);
    return true;
  }

  static constexpr std::array<Index, 6> kLongestBlocks = {1, 2, 3, 4, 7, 14};

  const Pairs& pairs_;
  Roster& roster_;
  Random& random_;
  std::vector<Handover> there_, back_;
};

}  // namespace decmin::search

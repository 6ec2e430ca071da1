"""The solver of submodular flows, on arrays.

`solver` takes a `problem` through its goals to an `answer`. Each goal has its method: `fair`, `cheapest` or `convex`.
All of them move one `pseudoflow`, whose supplies are a `boundary` that remembers its `walls`.
"""

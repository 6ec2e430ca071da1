"""The solver of submodular flows, on arrays.

`solver` takes a `problem` through its goals to an `answer`. Each goal has its method: `fair`, `cheapest` or `convex`.
All of them move one `Pseudoflow` (`routing`), whose supplies are a `Boundary` that remembers its `walls`.
"""

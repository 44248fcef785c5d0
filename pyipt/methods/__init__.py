"""Search methods, written against the four operations of `problem.Problem`."""

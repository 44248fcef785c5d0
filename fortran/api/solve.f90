!> The kernels of `solve` as f2py sees them: plain arrays and scalars, and no logic.
module solve_api
    use, intrinsic :: iso_c_binding, only: c_double, c_int8_t, c_int64_t
    use pyipt_distances, only: view_problem
    implicit none (type, external)
    private
    public :: exact_tour, cut_out, put_back, greedy_tours, descend, alternate, limits, listed_joins, make_tours
    public :: enrol, count_tour, merge_counts, typical_gain, evolve, merge_tours, transplant, patched_assignment
    public :: descend_on_all_scales, list_arcs, branch_and_bound, repair, force_arcs

contains

    subroutine exact_tour(form, xyz, table, fixed, near, near_cost, halt, store, cities, status)
        !f2py threadsafe
        use pyipt_exact, only: kernel => exact_tour
        include "problem.inc"
        integer, intent(inout), contiguous :: cities(:)
        integer, intent(out) :: status
        call kernel(view_problem(form, xyz, table, fixed, near, near_cost, halt(1), store), cities, status)
    end subroutine exact_tour

    subroutine cut_out(order, position, fixed, region, margin, cities, tour, tied, taken, status)
        !f2py threadsafe
        use pyipt_regions, only: kernel => cut_out
        integer, intent(in), contiguous :: order(:), position(:), fixed(:, :), region(:)
        integer, intent(in) :: margin
        integer, intent(inout), contiguous :: cities(:), tour(:), tied(:, :)
        integer, intent(out) :: taken, status
        call kernel(order, position, fixed, region, margin, taken, cities, tour, tied, status)
    end subroutine cut_out

    subroutine put_back(cities, tied, old, new, order, position, fits, status)
        !f2py threadsafe
        use pyipt_regions, only: kernel => put_back
        integer, intent(in), contiguous :: cities(:), tied(:, :), old(:), new(:)
        integer, intent(inout), contiguous :: order(:), position(:)
        logical, intent(out) :: fits
        integer, intent(out) :: status
        call kernel(cities, tied, old, new, order, position, fits, status)
    end subroutine put_back

    subroutine greedy_tours(form, xyz, table, fixed, near, near_cost, halt, store, lists, keys, noise, rng, cities, &
                            status)
        !f2py threadsafe
        use pyipt_greedy, only: kernel => greedy_tours
        include "problem.inc"
        integer, intent(in), contiguous :: lists(:, :)
        integer(c_int64_t), intent(in), contiguous :: keys(:, :)
        real(c_double), intent(in) :: noise
        integer(c_int64_t), intent(inout) :: rng(4)
        integer, intent(inout), contiguous :: cities(:, :)
        integer, intent(out) :: status
        call kernel(view_problem(form, xyz, table, fixed, near, near_cost, halt(1), store), &
                    lists, keys, noise, rng, cities, status)
    end subroutine greedy_tours

    subroutine descend(form, xyz, table, fixed, near, near_cost, halt, store, cities, length, status)
        !f2py threadsafe
        use pyipt_descent, only: kernel => descend
        include "problem.inc"
        integer, intent(inout), contiguous :: cities(:)
        integer(c_int64_t), intent(out) :: length
        integer, intent(out) :: status
        call kernel(view_problem(form, xyz, table, fixed, near, near_cost, halt(1), store), cities, length, status)
    end subroutine descend

    subroutine alternate(form, xyz, table, fixed, near, near_cost, halt, store, budget, cities, status)
        !f2py threadsafe
        use pyipt_alternation, only: kernel => alternate
        include "problem.inc"
        integer, intent(in) :: budget
        integer, intent(inout), contiguous :: cities(:)
        integer, intent(out) :: status
        call kernel(view_problem(form, xyz, table, fixed, near, near_cost, halt(1), store), budget, cities, status)
    end subroutine alternate

    subroutine descend_on_all_scales(form, xyz, table, fixed, near, near_cost, halt, store, reach, cities, status)
        !f2py threadsafe
        use pyipt_contraction, only: kernel => descend_on_all_scales
        include "problem.inc"
        integer, intent(in) :: reach
        integer, intent(inout), contiguous :: cities(:)
        integer, intent(out) :: status
        call kernel(view_problem(form, xyz, table, fixed, near, near_cost, halt(1), store), reach, cities, status)
    end subroutine descend_on_all_scales

    subroutine repair(form, xyz, table, fixed, near, near_cost, halt, store, reach, patience, rng, cities, status)
        !f2py threadsafe
        use pyipt_repair, only: kernel => repair
        include "problem.inc"
        integer, intent(in) :: reach
        integer(c_int64_t), intent(in) :: patience
        integer(c_int64_t), intent(inout) :: rng(4)
        integer, intent(inout), contiguous :: cities(:)
        integer, intent(out) :: status
        call kernel(view_problem(form, xyz, table, fixed, near, near_cost, halt(1), store), &
                    reach, patience, rng, cities, status)
    end subroutine repair

    subroutine force_arcs(form, xyz, table, fixed, near, near_cost, halt, store, verdicts, stuck, status)
        !f2py threadsafe
        use pyipt_forcing, only: kernel => force_arcs
        include "problem.inc"
        integer(c_int8_t), intent(inout), contiguous :: verdicts(:)
        integer, intent(out) :: stuck, status
        call kernel(view_problem(form, xyz, table, fixed, near, near_cost, halt(1), store), verdicts, stuck, status)
    end subroutine force_arcs

    subroutine limits(count_places, members, greedy_ranks)
        use pyipt_edge_counts, only: places, most_members
        use pyipt_greedy, only: ranks
        integer, intent(out) :: count_places, members, greedy_ranks
        count_places = places
        members = most_members
        greedy_ranks = ranks
    end subroutine limits

    subroutine listed_joins(n, length)
        use pyipt_joins, only: kernel => listed_joins
        integer, intent(in) :: n
        integer, intent(out) :: length
        length = kernel(n)
    end subroutine listed_joins

    subroutine make_tours(form, xyz, table, fixed, near, near_cost, halt, store, lists, keys, noise, reach, &
                          patience, known, rng, orders, status)
        !f2py threadsafe
        use pyipt_population, only: kernel => make_tours
        include "problem.inc"
        integer, intent(in), contiguous :: lists(:, :)
        integer(c_int64_t), intent(in), contiguous :: keys(:, :)
        real(c_double), intent(in) :: noise
        integer, intent(in) :: reach
        integer(c_int64_t), intent(in) :: patience
        integer, intent(in), contiguous :: known(:)
        integer(c_int64_t), intent(inout) :: rng(4)
        integer, intent(inout), contiguous :: orders(:, :)
        integer, intent(out) :: status
        call kernel(view_problem(form, xyz, table, fixed, near, near_cost, halt(1), store), &
                    lists, keys, noise, reach, patience, known, rng, orders, status)
    end subroutine make_tours

    subroutine enrol(form, xyz, table, fixed, near, near_cost, halt, store, orders, links, positions, lengths, counts)
        !f2py threadsafe
        use pyipt_population, only: kernel => enrol
        include "problem.inc"
        integer, intent(in), contiguous :: orders(:, :)
        integer, intent(inout), contiguous :: links(:, :, :), positions(:, :), counts(:, :)
        integer(c_int64_t), intent(inout), contiguous :: lengths(:)
        call kernel(view_problem(form, xyz, table, fixed, near, near_cost, halt(1), store), &
                    orders, links, positions, lengths, counts)
    end subroutine enrol

    subroutine count_tour(links, counts)
        use pyipt_edge_counts, only: kernel => count_tour
        integer, intent(in), contiguous :: links(:, :)
        integer, intent(inout), contiguous :: counts(:, :)
        call kernel(size(links, 2), links, -1, counts)
    end subroutine count_tour

    subroutine merge_counts(before, after, counts)
        !f2py threadsafe
        use pyipt_edge_counts, only: kernel => merge_counts
        integer, intent(in), contiguous :: before(:, :), after(:, :)
        integer, intent(inout), contiguous :: counts(:, :)
        call kernel(size(counts, 2), before, after, counts)
    end subroutine merge_counts

    subroutine typical_gain(form, xyz, table, fixed, near, near_cost, halt, store, links, rng, gain, status)
        !f2py threadsafe
        use pyipt_evolution, only: kernel => typical_gain
        include "problem.inc"
        integer, intent(in), contiguous :: links(:, :, :)
        integer(c_int64_t), intent(inout) :: rng(4)
        real(c_double), intent(out) :: gain
        integer, intent(out) :: status
        call kernel(view_problem(form, xyz, table, fixed, near, near_cost, halt(1), store), links, rng, gain, status)
    end subroutine typical_gain

    subroutine evolve(form, xyz, table, fixed, near, near_cost, halt, store, members, generations, slow, fast, busy, &
                      until, e_sets, hot, rng, links, orders, positions, joins, lengths, counts, tabu, cooled, status)
        !f2py threadsafe
        use pyipt_evolution, only: cooling_t, kernel => evolve
        include "problem.inc"
        integer, intent(inout), contiguous :: members(:)
        integer, intent(in) :: generations
        logical, intent(in) :: e_sets
        real(c_double), intent(in) :: slow, fast, busy, until, hot
        integer(c_int64_t), intent(inout) :: rng(4)
        integer, intent(inout), contiguous :: links(:, :, :), orders(:, :), positions(:, :), joins(:, :, :)
        integer(c_int64_t), intent(inout), contiguous :: lengths(:)
        integer, intent(inout), contiguous :: counts(:, :), tabu(:)
        real(c_double), intent(out) :: cooled
        integer, intent(out) :: status
        cooled = hot
        call kernel(view_problem(form, xyz, table, fixed, near, near_cost, halt(1), store), &
                    members, generations, cooling_t(slow, fast, busy, until, e_sets), cooled, rng, links, orders, &
                    positions, joins, lengths, counts, tabu, status)
    end subroutine evolve

    subroutine merge_tours(form, xyz, table, fixed, near, near_cost, halt, store, donors, rng, cities, status)
        !f2py threadsafe
        use pyipt_merging, only: kernel => merge_tours
        include "problem.inc"
        integer, intent(in), contiguous :: donors(:, :)
        integer(c_int64_t), intent(inout) :: rng(4)
        integer, intent(inout), contiguous :: cities(:)
        integer, intent(out) :: status
        call kernel(view_problem(form, xyz, table, fixed, near, near_cost, halt(1), store), donors, rng, cities, status)
    end subroutine merge_tours

    subroutine transplant(form, xyz, table, fixed, near, near_cost, halt, store, old, new, rng, cities, status)
        !f2py threadsafe
        use pyipt_transplant, only: kernel => transplant
        include "problem.inc"
        integer, intent(in), contiguous :: old(:, :), new(:, :)
        integer(c_int64_t), intent(inout) :: rng(4)
        integer, intent(inout), contiguous :: cities(:)
        integer, intent(out) :: status
        call kernel(view_problem(form, xyz, table, fixed, near, near_cost, halt(1), store), &
                    old, new, rng, cities, status)
    end subroutine transplant

    subroutine patched_assignment(form, xyz, table, fixed, near, near_cost, halt, store, cities, successor, price, &
                                  status)
        !f2py threadsafe
        use pyipt_assignment, only: kernel => patched_assignment
        include "problem.inc"
        integer, intent(inout), contiguous :: cities(:), successor(:)
        integer(c_int64_t), intent(inout), contiguous :: price(:)
        integer, intent(out) :: status
        call kernel(view_problem(form, xyz, table, fixed, near, near_cost, halt(1), store), &
                    cities, successor, price, status)
    end subroutine patched_assignment

    subroutine list_arcs(form, xyz, table, fixed, near, near_cost, halt, store, successor, price, heads, excess)
        !f2py threadsafe
        use pyipt_branching, only: kernel => list_arcs
        include "problem.inc"
        integer, intent(in), contiguous :: successor(:)
        integer(c_int64_t), intent(in), contiguous :: price(:)
        integer, intent(inout), contiguous :: heads(:, :)
        integer(c_int64_t), intent(inout), contiguous :: excess(:, :)
        call kernel(view_problem(form, xyz, table, fixed, near, near_cost, halt(1), store), &
                    successor, price, heads, excess)
    end subroutine list_arcs

    subroutine branch_and_bound(form, xyz, table, fixed, near, near_cost, halt, store, heads, excess, limit, work, &
                                successor, left, status)
        !f2py threadsafe
        use pyipt_branching, only: kernel => branch_and_bound
        include "problem.inc"
        integer, intent(in), contiguous :: heads(:, :)
        integer(c_int64_t), intent(in), contiguous :: excess(:, :)
        integer(c_int64_t), intent(in) :: limit, work
        integer, intent(inout), contiguous :: successor(:)
        integer(c_int64_t), intent(out) :: left
        integer, intent(out) :: status
        left = work
        call kernel(view_problem(form, xyz, table, fixed, near, near_cost, halt(1), store), &
                    heads, excess, limit, left, successor, status)
    end subroutine branch_and_bound

end module solve_api

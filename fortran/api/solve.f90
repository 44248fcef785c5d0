!> The kernels of `solve` as f2py sees them: plain arrays and scalars, and no logic.
module solve_api
    use, intrinsic :: iso_c_binding, only: c_double, c_int64_t
    use pyipt_distances, only: view_problem
    implicit none (type, external)
    private
    public :: tours_made, exact, region_out, region_back, greedy, descended, enrolled, counts_merged, evolved
    public :: limits, join_list_length, gauged, harvested, alternated, transplanted, discounted
    public :: assignment_solved, arcs_listed, branched

contains

    subroutine exact(form, xyz, table, fixed, near, near_cost, halt, cities, status)
        !f2py threadsafe
        use pyipt_exact, only: exact_tour
        include "problem.inc"
        integer, intent(inout), contiguous :: cities(:)
        integer, intent(out) :: status
        call exact_tour(view_problem(form, xyz, table, fixed, near, near_cost, halt(1)), cities, status)
    end subroutine exact

    subroutine region_out(order, position, fixed, region, cities, tour, tied, taken, status)
        !f2py threadsafe
        use pyipt_regions, only: cut_out
        integer, intent(in), contiguous :: order(:), position(:), fixed(:, :), region(:)
        integer, intent(inout), contiguous :: cities(:), tour(:), tied(:, :)
        integer, intent(out) :: taken, status
        call cut_out(order, position, fixed, region, taken, cities, tour, tied, status)
    end subroutine region_out

    subroutine region_back(cities, tied, old, new, order, position, fits, status)
        !f2py threadsafe
        use pyipt_regions, only: put_back
        integer, intent(in), contiguous :: cities(:), tied(:, :), old(:), new(:)
        integer, intent(inout), contiguous :: order(:), position(:)
        logical, intent(out) :: fits
        integer, intent(out) :: status
        call put_back(cities, tied, old, new, order, position, fits, status)
    end subroutine region_back

    subroutine greedy(form, xyz, table, fixed, near, near_cost, halt, noise, rng, cities, status)
        !f2py threadsafe
        use pyipt_greedy, only: greedy_tours
        include "problem.inc"
        real(c_double), intent(in) :: noise
        integer(c_int64_t), intent(inout) :: rng(4)
        integer, intent(inout), contiguous :: cities(:, :)
        integer, intent(out) :: status
        call greedy_tours(view_problem(form, xyz, table, fixed, near, near_cost, halt(1)), noise, rng, cities, status)
    end subroutine greedy

    subroutine descended(form, xyz, table, fixed, near, near_cost, halt, kicks, rng, cities, length, status)
        !f2py threadsafe
        use pyipt_descent, only: descend
        include "problem.inc"
        integer, intent(in) :: kicks
        integer(c_int64_t), intent(inout) :: rng(4)
        integer, intent(inout), contiguous :: cities(:)
        integer(c_int64_t), intent(out) :: length
        integer, intent(out) :: status
        call descend(view_problem(form, xyz, table, fixed, near, near_cost, halt(1)), &
                     kicks, rng, cities, length, status)
    end subroutine descended

    subroutine alternated(form, xyz, table, fixed, near, near_cost, halt, budget, cities, status)
        !f2py threadsafe
        use pyipt_alternation, only: alternate
        include "problem.inc"
        integer, intent(in) :: budget
        integer, intent(inout), contiguous :: cities(:)
        integer, intent(out) :: status
        call alternate(view_problem(form, xyz, table, fixed, near, near_cost, halt(1)), budget, cities, status)
    end subroutine alternated

    subroutine limits(count_places, members, greedy_ranks)
        use pyipt_edge_counts, only: places, most_members
        use pyipt_greedy, only: ranks
        integer, intent(out) :: count_places, members, greedy_ranks
        count_places = places
        members = most_members
        greedy_ranks = ranks
    end subroutine limits

    subroutine join_list_length(n, length)
        use pyipt_joins, only: listed_joins
        integer, intent(in) :: n
        integer, intent(out) :: length
        length = listed_joins(n)
    end subroutine join_list_length

    subroutine tours_made(form, xyz, table, fixed, near, near_cost, halt, noise, reach, known, rng, orders, status)
        !f2py threadsafe
        use pyipt_population, only: make_tours
        include "problem.inc"
        real(c_double), intent(in) :: noise
        integer, intent(in) :: reach
        integer, intent(in), contiguous :: known(:)
        integer(c_int64_t), intent(inout) :: rng(4)
        integer, intent(inout), contiguous :: orders(:, :)
        integer, intent(out) :: status
        call make_tours(view_problem(form, xyz, table, fixed, near, near_cost, halt(1)), &
                        noise, reach, known, rng, orders, status)
    end subroutine tours_made

    subroutine enrolled(form, xyz, table, fixed, near, near_cost, halt, orders, links, positions, lengths, counts)
        !f2py threadsafe
        use pyipt_population, only: enrol
        include "problem.inc"
        integer, intent(in), contiguous :: orders(:, :)
        integer, intent(inout), contiguous :: links(:, :, :), positions(:, :), counts(:, :)
        integer(c_int64_t), intent(inout), contiguous :: lengths(:)
        call enrol(view_problem(form, xyz, table, fixed, near, near_cost, halt(1)), &
                   orders, links, positions, lengths, counts)
    end subroutine enrolled

    subroutine discounted(links, counts)
        use pyipt_edge_counts, only: count_tour
        integer, intent(in), contiguous :: links(:, :)
        integer, intent(inout), contiguous :: counts(:, :)
        call count_tour(size(links, 2), links, -1, counts)
    end subroutine discounted

    subroutine counts_merged(before, after, counts)
        !f2py threadsafe
        use pyipt_edge_counts, only: merge_counts
        integer, intent(in), contiguous :: before(:, :), after(:, :)
        integer, intent(inout), contiguous :: counts(:, :)
        call merge_counts(size(counts, 2), before, after, counts)
    end subroutine counts_merged

    subroutine gauged(form, xyz, table, fixed, near, near_cost, halt, links, rng, gain, status)
        !f2py threadsafe
        use pyipt_evolution, only: typical_gain
        include "problem.inc"
        integer, intent(in), contiguous :: links(:, :, :)
        integer(c_int64_t), intent(inout) :: rng(4)
        real(c_double), intent(out) :: gain
        integer, intent(out) :: status
        call typical_gain(view_problem(form, xyz, table, fixed, near, near_cost, halt(1)), links, rng, gain, status)
    end subroutine gauged

    subroutine evolved(form, xyz, table, fixed, near, near_cost, halt, members, generations, slow, fast, busy, &
                       until, few_cycles, hot, rng, links, orders, positions, joins, lengths, counts, setbacks, &
                       cooled, status)
        !f2py threadsafe
        use pyipt_evolution, only: cooling_t, evolve
        include "problem.inc"
        integer, intent(inout), contiguous :: members(:)
        integer, intent(in) :: generations, few_cycles
        real(c_double), intent(in) :: slow, fast, busy, until, hot
        integer(c_int64_t), intent(inout) :: rng(4)
        integer, intent(inout), contiguous :: links(:, :, :), orders(:, :), positions(:, :), joins(:, :, :)
        integer(c_int64_t), intent(inout), contiguous :: lengths(:)
        integer, intent(inout), contiguous :: counts(:, :), setbacks(:)
        real(c_double), intent(out) :: cooled
        integer, intent(out) :: status
        cooled = hot
        call evolve(view_problem(form, xyz, table, fixed, near, near_cost, halt(1)), members, generations, &
                    cooling_t(slow, fast, busy, until, few_cycles), cooled, rng, &
                    links, orders, positions, joins, lengths, counts, setbacks, status)
    end subroutine evolved

    subroutine harvested(form, xyz, table, fixed, near, near_cost, halt, donors, rng, cities, status)
        !f2py threadsafe
        use pyipt_harvest, only: harvest
        include "problem.inc"
        integer, intent(in), contiguous :: donors(:, :)
        integer(c_int64_t), intent(inout) :: rng(4)
        integer, intent(inout), contiguous :: cities(:)
        integer, intent(out) :: status
        call harvest(view_problem(form, xyz, table, fixed, near, near_cost, halt(1)), donors, rng, cities, status)
    end subroutine harvested

    subroutine transplanted(form, xyz, table, fixed, near, near_cost, halt, old, new, rng, cities, status)
        !f2py threadsafe
        use pyipt_transplant, only: transplant
        include "problem.inc"
        integer, intent(in), contiguous :: old(:, :), new(:, :)
        integer(c_int64_t), intent(inout) :: rng(4)
        integer, intent(inout), contiguous :: cities(:)
        integer, intent(out) :: status
        call transplant(view_problem(form, xyz, table, fixed, near, near_cost, halt(1)), old, new, rng, cities, status)
    end subroutine transplanted

    subroutine assignment_solved(form, xyz, table, fixed, near, near_cost, halt, cities, successor, price, status)
        !f2py threadsafe
        use pyipt_assignment, only: patched_assignment
        include "problem.inc"
        integer, intent(inout), contiguous :: cities(:), successor(:)
        integer(c_int64_t), intent(inout), contiguous :: price(:)
        integer, intent(out) :: status
        call patched_assignment(view_problem(form, xyz, table, fixed, near, near_cost, halt(1)), &
                                cities, successor, price, status)
    end subroutine assignment_solved

    subroutine arcs_listed(form, xyz, table, fixed, near, near_cost, halt, successor, price, heads, excess)
        !f2py threadsafe
        use pyipt_branching, only: list_arcs
        include "problem.inc"
        integer, intent(in), contiguous :: successor(:)
        integer(c_int64_t), intent(in), contiguous :: price(:)
        integer, intent(inout), contiguous :: heads(:, :)
        integer(c_int64_t), intent(inout), contiguous :: excess(:, :)
        call list_arcs(view_problem(form, xyz, table, fixed, near, near_cost, halt(1)), successor, price, heads, excess)
    end subroutine arcs_listed

    subroutine branched(form, xyz, table, fixed, near, near_cost, halt, heads, excess, limit, work, successor, &
                        left, status)
        !f2py threadsafe
        use pyipt_branching, only: branch_and_bound
        include "problem.inc"
        integer, intent(in), contiguous :: heads(:, :)
        integer(c_int64_t), intent(in), contiguous :: excess(:, :)
        integer(c_int64_t), intent(in) :: limit, work
        integer, intent(inout), contiguous :: successor(:)
        integer(c_int64_t), intent(out) :: left
        integer, intent(out) :: status
        left = work
        call branch_and_bound(view_problem(form, xyz, table, fixed, near, near_cost, halt(1)), &
                              heads, excess, limit, left, successor, status)
    end subroutine branched

end module solve_api

!> Potentials, candidate edges, bounds and cuts as f2py sees them: plain arrays and scalars, and no logic.
module bounds_api
    use, intrinsic :: iso_c_binding, only: c_double, c_int64_t
    use pyipt_distances, only: view_problem
    implicit none (type, external)
    private
    public :: ascended, listed, reduced
    public :: one_tree, costs_of, scanned, rows, slacks_of, charged, subtours, domino_cuts, validated, restored

contains

    subroutine ascended(form, xyz, table, fixed, near, near_cost, halt, &
                        tour, rounds, first_step, last_step, potential, status)
        !f2py threadsafe
        use pyipt_ascent, only: ascend
        include "problem.inc"
        integer, intent(in), contiguous :: tour(:)
        integer, intent(in) :: rounds
        real(c_double), intent(in) :: first_step, last_step
        real(c_double), intent(inout), contiguous :: potential(:)
        integer, intent(out) :: status
        call ascend(view_problem(form, xyz, table, fixed, near, near_cost, halt(1)), &
                    tour, rounds, first_step, last_step, potential, status)
    end subroutine ascended

    subroutine listed(form, xyz, table, fixed, near, near_cost, halt, potential, far, lists, costs, status)
        !f2py threadsafe
        use pyipt_table_lists, only: list_from_table
        include "problem.inc"
        real(c_double), intent(in), contiguous :: potential(:)
        integer, intent(in) :: far
        integer, intent(inout), contiguous :: lists(:, :)
        integer(c_int64_t), intent(inout), contiguous :: costs(:, :)
        integer, intent(out) :: status
        call list_from_table(view_problem(form, xyz, table, fixed, near, near_cost, halt(1)), &
                             potential, far, lists, costs, status)
    end subroutine listed

    subroutine reduced(old_city, factor, leaving, entering, table, status)
        !f2py threadsafe
        use pyipt_reduced_table, only: reduce_table
        integer, intent(in), contiguous :: old_city(:)
        integer(c_int64_t), intent(in) :: factor
        integer(c_int64_t), intent(in), contiguous :: leaving(:), entering(:)
        integer(c_int64_t), intent(inout), contiguous :: table(:, :)
        integer, intent(out) :: status
        call reduce_table(old_city, factor, leaving, entering, table, status)
    end subroutine reduced

    subroutine one_tree(form, xyz, table, fixed, near, near_cost, halt, factor, potential, ends, status)
        !f2py threadsafe
        use pyipt_one_tree, only: least_one_tree
        include "problem.inc"
        integer(c_int64_t), intent(in) :: factor
        integer(c_int64_t), intent(in), contiguous :: potential(:)
        integer, intent(inout), contiguous :: ends(:, :)
        integer, intent(out) :: status
        call least_one_tree(view_problem(form, xyz, table, fixed, near, near_cost, halt(1)), &
                            factor, potential, ends, status)
    end subroutine one_tree

    subroutine costs_of(form, xyz, table, fixed, near, near_cost, halt, ends, costs)
        !f2py threadsafe
        use pyipt_pricing, only: edge_costs
        include "problem.inc"
        integer, intent(in), contiguous :: ends(:, :)
        integer(c_int64_t), intent(inout), contiguous :: costs(:)
        call edge_costs(view_problem(form, xyz, table, fixed, near, near_cost, halt(1)), ends, costs)
    end subroutine costs_of

    subroutine scanned(form, xyz, table, fixed, near, near_cost, halt, factor, city_duals, words, cut_duals, known, &
                       cutoff, threshold, each, found, estimates, count, complete, shortfall, status)
        !f2py threadsafe
        use pyipt_pricing, only: scan_edges
        include "problem.inc"
        integer(c_int64_t), intent(in) :: factor, cutoff, threshold
        integer(c_int64_t), intent(in), contiguous :: city_duals(:), cut_duals(:)
        integer, intent(in), contiguous :: words(:), known(:, :)
        integer, intent(in) :: each
        integer, intent(inout), contiguous :: found(:, :)
        integer(c_int64_t), intent(inout), contiguous :: estimates(:)
        integer, intent(out) :: count
        logical, intent(out) :: complete
        integer(c_int64_t), intent(out) :: shortfall
        integer, intent(out) :: status
        call scan_edges(view_problem(form, xyz, table, fixed, near, near_cost, halt(1)), factor, city_duals, words, &
                        cut_duals, known, cutoff, threshold, each, found, estimates, count, complete, shortfall, status)
    end subroutine scanned

    subroutine rows(n, ends, words, starts, columns, values, least, status)
        !f2py threadsafe
        use pyipt_cut_rows, only: write_rows
        integer, intent(in) :: n
        integer, intent(in), contiguous :: ends(:, :), words(:)
        integer, intent(inout), contiguous :: starts(:), columns(:), least(:)
        real(c_double), intent(inout), contiguous :: values(:)
        integer, intent(out) :: status
        call write_rows(n, ends, words, starts, columns, values, least, status)
    end subroutine rows

    subroutine slacks_of(n, ends, x, words, slacks, status)
        !f2py threadsafe
        use pyipt_cut_rows, only: measure_slacks
        integer, intent(in) :: n
        integer, intent(in), contiguous :: ends(:, :), words(:)
        real(c_double), intent(in), contiguous :: x(:)
        real(c_double), intent(inout), contiguous :: slacks(:)
        integer, intent(out) :: status
        call measure_slacks(n, ends, x, words, slacks, status)
    end subroutine slacks_of

    subroutine charged(n, ends, words, duals, costs, status)
        !f2py threadsafe
        use pyipt_cut_rows, only: charge_edges
        integer, intent(in) :: n
        integer, intent(in), contiguous :: ends(:, :), words(:)
        integer(c_int64_t), intent(in), contiguous :: duals(:)
        integer(c_int64_t), intent(inout), contiguous :: costs(:)
        integer, intent(out) :: status
        call charge_edges(n, ends, words, duals, costs, status)
    end subroutine charged

    subroutine validated(n, words, lengths, valid)
        !f2py threadsafe
        use pyipt_cuts, only: are_valid
        integer, intent(in) :: n
        integer, intent(in), contiguous :: words(:), lengths(:)
        logical, intent(out) :: valid
        valid = are_valid(n, words, lengths)
    end subroutine validated

    subroutine restored(words, cut_duals, city_duals)
        !f2py threadsafe
        use pyipt_cut_rows, only: restore_equations
        integer, intent(in), contiguous :: words(:)
        integer(c_int64_t), intent(in), contiguous :: cut_duals(:)
        integer(c_int64_t), intent(inout), contiguous :: city_duals(:)
        call restore_equations(words, cut_duals, city_duals)
    end subroutine restored

    subroutine subtours(n, ends, x, halt, words, used, status)
        !f2py threadsafe
        use pyipt_subtours, only: find_subtours
        integer, intent(in) :: n
        integer, intent(in), target, contiguous :: ends(:, :), halt(:)
        real(c_double), intent(in), contiguous :: x(:)
        integer, intent(inout), target, contiguous :: words(:)
        integer, intent(out) :: used, status
        call find_subtours(n, ends, x, halt(1), words, used, status)
    end subroutine subtours

    subroutine domino_cuts(n, ends, x, rounds, trials, most, reuse, halt, rng, words, used, status)
        !f2py threadsafe
        use pyipt_domino_cuts, only: find_domino_cuts
        integer, intent(in) :: n, rounds, trials, most
        integer, intent(in), target, contiguous :: ends(:, :), halt(:)
        real(c_double), intent(in), contiguous :: x(:)
        real(c_double), intent(in) :: reuse
        integer(c_int64_t), intent(inout) :: rng(4)
        integer, intent(inout), target, contiguous :: words(:)
        integer, intent(out) :: used, status
        call find_domino_cuts(n, ends, x, rounds, trials, most, reuse, halt(1), rng, words, used, status)
    end subroutine domino_cuts

end module bounds_api

!> Distances, neighbours and tours as f2py sees them: plain arrays and scalars, and no logic.
module tours_api
    use, intrinsic :: iso_c_binding, only: c_double, c_int64_t
    use pyipt_distances, only: view_problem
    implicit none (type, external)
    private
    public :: form_length, form_of, list_length, tabulate, find_neighbours, price_lists, hilbert_order, state_of
    public :: random_tour

contains

    subroutine form_length(length)
        use pyipt_distances, only: form_size
        integer, intent(out) :: length
        length = form_size
    end subroutine form_length

    subroutine form_of(metric, hub, penalty, radius, plain, form)
        use pyipt_distances, only: kernel => form_of, metric_code
        character(*), intent(in) :: metric
        integer, intent(in) :: hub, plain
        integer(c_int64_t), intent(in) :: penalty, radius
        integer(c_int64_t), intent(inout), contiguous :: form(:)
        form(:) = kernel(metric_code(metric), hub, penalty, radius, plain)
    end subroutine form_of

    subroutine list_length(n, k, spread)
        use pyipt_neighbours, only: paper_list_length, paper_spread
        integer, intent(in) :: n
        integer, intent(out) :: k, spread
        k = paper_list_length(n)
        spread = paper_spread
    end subroutine list_length

    subroutine tabulate(form, xyz, table, fixed, near, near_cost, halt, filled)
        !f2py threadsafe
        use pyipt_distances, only: kernel => tabulate
        include "problem.inc"
        integer(c_int64_t), intent(inout), contiguous :: filled(:, :)
        call kernel(view_problem(form, xyz, table, fixed, near, near_cost, halt(1)), filled)
    end subroutine tabulate

    subroutine find_neighbours(form, xyz, table, fixed, near, near_cost, halt, spread, lists, costs, status)
        !f2py threadsafe
        use pyipt_neighbours, only: kernel => find_neighbours
        include "problem.inc"
        integer, intent(in) :: spread
        integer, intent(inout), contiguous :: lists(:, :)
        integer(c_int64_t), intent(inout), contiguous :: costs(:, :)
        integer, intent(out) :: status
        call kernel(view_problem(form, xyz, table, fixed, near, near_cost, halt(1)), &
                    spread, lists, costs, status)
    end subroutine find_neighbours

    subroutine price_lists(form, xyz, table, fixed, near, near_cost, halt, lists, costs)
        !f2py threadsafe
        use pyipt_neighbours, only: kernel => price_lists
        include "problem.inc"
        integer, intent(inout), contiguous :: lists(:, :)
        integer(c_int64_t), intent(inout), contiguous :: costs(:, :)
        call kernel(view_problem(form, xyz, table, fixed, near, near_cost, halt(1)), lists, costs)
    end subroutine price_lists

    subroutine hilbert_order(xyz, cities, status)
        !f2py threadsafe
        use pyipt_hilbert, only: kernel => hilbert_order
        real(c_double), intent(in), contiguous :: xyz(:, :)
        integer, intent(inout), contiguous :: cities(:)
        integer, intent(out) :: status
        call kernel(xyz, cities, status)
    end subroutine hilbert_order

    subroutine state_of(form, xyz, table, fixed, near, near_cost, halt, order, cities, length)
        use pyipt_distances, only: tour_length
        use pyipt_tour, only: write_canonical
        include "problem.inc"
        integer, intent(in), contiguous :: order(:)
        integer, intent(inout), contiguous :: cities(:)
        integer(c_int64_t), intent(out) :: length
        call write_canonical(order, cities)
        length = tour_length(view_problem(form, xyz, table, fixed, near, near_cost, halt(1)), cities)
    end subroutine state_of

    subroutine random_tour(form, xyz, table, fixed, near, near_cost, halt, rng, cities, length, status)
        !f2py threadsafe
        use pyipt_random_tour, only: kernel => random_tour
        include "problem.inc"
        integer(c_int64_t), intent(inout) :: rng(4)
        integer, intent(inout), contiguous :: cities(:)
        integer(c_int64_t), intent(out) :: length
        integer, intent(out) :: status
        call kernel(view_problem(form, xyz, table, fixed, near, near_cost, halt(1)), rng, cities, length, status)
    end subroutine random_tour

end module tours_api

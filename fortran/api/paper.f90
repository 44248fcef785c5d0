!> The paper's kernels as f2py sees them: plain arrays and scalars, and no logic.
module paper_api
    use, intrinsic :: iso_c_binding, only: c_double, c_int64_t
    use pyipt_distances, only: view_problem
    implicit none (type, external)
    private
    public :: is_checked, seed, draw, permute, list_length, table_of, neighbours, state_of
    public :: shuffled, quench, merged, heated, swept

contains

    subroutine is_checked(answer)
        use pyipt_checks, only: checked
        logical, intent(out) :: answer
        answer = checked
    end subroutine is_checked

    subroutine seed(number, stream, rng)
        use pyipt_random, only: seed_generator
        integer(c_int64_t), intent(in) :: number, stream
        integer(c_int64_t), intent(out) :: rng(4)
        call seed_generator(number, stream, rng)
    end subroutine seed

    subroutine draw(rng, bound, number)
        use pyipt_random, only: random_below
        integer(c_int64_t), intent(inout) :: rng(4)
        integer, intent(in) :: bound
        integer, intent(out) :: number
        number = random_below(rng, bound)
    end subroutine draw

    subroutine permute(rng, items)
        use pyipt_random, only: shuffle
        integer(c_int64_t), intent(inout) :: rng(4)
        integer, intent(inout), contiguous :: items(:)
        call shuffle(rng, items)
    end subroutine permute

    subroutine list_length(n, k, spread)
        use pyipt_neighbours, only: paper_list_length, paper_spread
        integer, intent(in) :: n
        integer, intent(out) :: k, spread
        k = paper_list_length(n)
        spread = paper_spread
    end subroutine list_length

    subroutine table_of(form, xyz, table, fixed, near, near_cost, halt, filled)
        !f2py threadsafe
        use pyipt_distances, only: tabulate
        include "problem.inc"
        integer(c_int64_t), intent(inout), contiguous :: filled(:, :)
        call tabulate(view_problem(form, xyz, table, fixed, near, near_cost, halt(1)), filled)
    end subroutine table_of

    subroutine neighbours(form, xyz, table, fixed, near, near_cost, halt, spread, lists, costs)
        !f2py threadsafe
        use pyipt_neighbours, only: find_neighbours
        include "problem.inc"
        integer, intent(in) :: spread
        integer, intent(inout), contiguous :: lists(:, :)
        integer(c_int64_t), intent(inout), contiguous :: costs(:, :)
        call find_neighbours(view_problem(form, xyz, table, fixed, near, near_cost, halt(1)), spread, lists, costs)
    end subroutine neighbours

    subroutine state_of(form, xyz, table, fixed, near, near_cost, halt, order, cities, length)
        !f2py threadsafe
        use pyipt_distances, only: tour_length
        use pyipt_tour, only: write_canonical
        include "problem.inc"
        integer, intent(in), contiguous :: order(:)
        integer, intent(inout), contiguous :: cities(:)
        integer(c_int64_t), intent(out) :: length
        call write_canonical(order, cities)
        length = tour_length(view_problem(form, xyz, table, fixed, near, near_cost, halt(1)), cities)
    end subroutine state_of

    subroutine shuffled(form, xyz, table, fixed, near, near_cost, halt, rng, cities, length)
        !f2py threadsafe
        use pyipt_random_tour, only: random_tour
        include "problem.inc"
        integer(c_int64_t), intent(inout) :: rng(4)
        integer, intent(inout), contiguous :: cities(:)
        integer(c_int64_t), intent(out) :: length
        call random_tour(view_problem(form, xyz, table, fixed, near, near_cost, halt(1)), rng, cities, length)
    end subroutine shuffled

    subroutine quench(form, xyz, table, fixed, near, near_cost, halt, moves, trials, cities, length)
        !f2py threadsafe
        use pyipt_local_search, only: local_search
        include "problem.inc"
        integer, intent(in) :: moves, trials
        integer, intent(inout), contiguous :: cities(:)
        integer(c_int64_t), intent(out) :: length
        call local_search(view_problem(form, xyz, table, fixed, near, near_cost, halt(1)), &
                          moves, trials, cities, length)
    end subroutine quench

    subroutine merged(form, xyz, table, fixed, near, near_cost, halt, a, b, cities, length)
        !f2py threadsafe
        use pyipt_transcription, only: transcribe
        include "problem.inc"
        integer, intent(in), contiguous :: a(:), b(:)
        integer, intent(inout), contiguous :: cities(:)
        integer(c_int64_t), intent(out) :: length
        call transcribe(view_problem(form, xyz, table, fixed, near, near_cost, halt(1)), a, b, cities, length)
    end subroutine merged

    subroutine heated(form, xyz, table, fixed, near, near_cost, halt, temperature, modifications, rng, cities, length)
        !f2py threadsafe
        use pyipt_metropolis, only: heat
        include "problem.inc"
        real(c_double), intent(in) :: temperature
        integer, intent(in) :: modifications
        integer(c_int64_t), intent(inout) :: rng(4)
        integer, intent(inout), contiguous :: cities(:)
        integer(c_int64_t), intent(out) :: length
        call heat(view_problem(form, xyz, table, fixed, near, near_cost, halt(1)), &
                  temperature, modifications, rng, cities, length)
    end subroutine heated

    subroutine swept(form, xyz, table, fixed, near, near_cost, halt, &
                     temperature, sweeps, ranks, rng, cities, best, lengths, mean_rank)
        !f2py threadsafe
        use pyipt_metropolis, only: sweep_series
        include "problem.inc"
        real(c_double), intent(in) :: temperature
        integer, intent(in) :: sweeps, ranks
        integer(c_int64_t), intent(inout) :: rng(4)
        integer, intent(inout), contiguous :: cities(:), best(:)
        integer(c_int64_t), intent(out) :: lengths(2)
        real(c_double), intent(out) :: mean_rank
        call sweep_series(view_problem(form, xyz, table, fixed, near, near_cost, halt(1)), &
                          temperature, sweeps, ranks, rng, cities, best, lengths, mean_rank)
    end subroutine swept

end module paper_api

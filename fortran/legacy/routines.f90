! The external routines that FORTRAN 77 programs call; docs/legacy.md describes their arguments.
! Each checks its arguments, and then calls what Python calls. It works on copies of the tours, so
! that neither a bad argument nor a lack of memory changes anything.

!> Lay out a problem from coordinates in the plane.
! allow(procedure-not-in-module)
subroutine iptxy(n, x, y, metric, w, lw, info)
    use pyipt_kinds, only: real64
    use pyipt_arguments, only: first_fault, info_of, metric_named
    use pyipt_workspace, only: store_points, words_needed
    implicit none (type, external)
    integer, intent(in) :: n, lw
    real(real64), intent(in) :: x(n), y(n)
    character(*), intent(in) :: metric
    real(real64), target, intent(inout) :: w(lw)
    integer, intent(out) :: info
    real(real64) :: limit
    integer :: status

    limit = 2.0_real64**50/max(n, 128)  ! lengths stay exact in DOUBLE PRECISION
    info = first_fault([1, 2, 3, 4, 6], [n >= 3, all(abs(x) < limit), all(abs(y) < limit), &
                                         metric_named(metric) > 0, lw >= words_needed(n, .false.)])
    if (info /= 0) return
    call store_points(metric_named(metric), x, y, w, status)
    info = info_of(status)
end subroutine iptxy

!> Lay out a problem from a symmetric table of distances.
! allow(procedure-not-in-module)
subroutine iptmat(n, d, ld, w, lw, info)
    use pyipt_kinds, only: real64
    use pyipt_arguments, only: first_fault, info_of
    use pyipt_workspace, only: store_matrix, words_needed
    implicit none (type, external)
    integer, intent(in) :: n, ld, lw
    integer, intent(in) :: d(ld, n)
    real(real64), target, intent(inout) :: w(lw)
    integer, intent(out) :: info
    integer :: status

    info = first_fault([1, 3, 5], [n >= 3, ld >= n, lw >= words_needed(n, .true.)])
    if (info == 0) info = first_fault([2], [all(d(:n, :) == transpose(d(:n, :)))])
    if (info /= 0) return
    call store_matrix(d(:n, :), w, status)
    info = info_of(status)
end subroutine iptmat

!> Copy a problem, with lists of the `ranks` nearest cities for annealing's pruning (Section IV.A).
! allow(procedure-not-in-module, assumed-size)
subroutine iptrnk(n, w, ranks, v, lv, info)
    use pyipt_kinds, only: real64
    use pyipt_arguments, only: first_fault, info_of
    use pyipt_workspace, only: is_stored, store_ranked, words_to_rank
    implicit none (type, external)
    integer, intent(in) :: n, ranks, lv
    real(real64), target, intent(in) :: w(*)
    real(real64), target, intent(inout) :: v(lv)
    integer, intent(out) :: info
    integer :: status

    info = first_fault([2, 3], [is_stored(n, w), ranks >= 1 .and. ranks < n])
    if (info == 0) info = first_fault([5], [lv >= words_to_rank(w, ranks)])
    if (info /= 0) return
    call store_ranked(w, ranks, v, status)
    info = info_of(status)
end subroutine iptrnk

!> Start the random stream numbered `stream` of `seed`.
! allow(procedure-not-in-module)
subroutine iptsed(seed, stream, rng)
    use pyipt_kinds, only: int64
    use pyipt_arguments, only: store_state
    use pyipt_random, only: seed_generator
    implicit none (type, external)
    integer, intent(in) :: seed, stream
    integer, intent(out) :: rng(8)
    integer(int64) :: state(4)

    call seed_generator(int(seed, int64), int(stream, int64), state)
    call store_state(state, rng)
end subroutine iptsed

!> A random whole number from 1 to `bound`.
! allow(procedure-not-in-module)
subroutine iptint(bound, rng, number, info)
    use pyipt_kinds, only: int64
    use pyipt_arguments, only: first_fault, is_seeded, state_of, store_state
    use pyipt_random, only: random_below
    implicit none (type, external)
    integer, intent(in) :: bound
    integer, intent(inout) :: rng(8), number
    integer, intent(out) :: info
    integer(int64) :: state(4)

    info = first_fault([1, 2], [bound >= 1, is_seeded(rng)])
    if (info /= 0) return
    state = state_of(rng)
    number = 1 + random_below(state, bound)
    call store_state(state, rng)
end subroutine iptint

!> A random tour.
! allow(procedure-not-in-module, assumed-size)
subroutine iptrnd(n, w, rng, tour, length, info)
    use pyipt_kinds, only: int64, real64
    use pyipt_arguments, only: first_fault, give_tour, info_of, is_seeded, state_of, store_state
    use pyipt_random_tour, only: random_tour
    use pyipt_workspace, only: is_stored, stored_problem, cost_offset
    implicit none (type, external)
    integer, intent(in) :: n
    real(real64), target, intent(in) :: w(*)
    integer, intent(inout) :: rng(8), tour(n)
    real(real64), intent(inout) :: length
    integer, intent(out) :: info
    integer(int64) :: state(4), total
    integer, allocatable :: cities(:)
    integer :: status

    info = first_fault([2, 3], [is_stored(n, w), is_seeded(rng)])
    if (info /= 0) return
    allocate (cities(n), stat=status)
    info = info_of(status)
    if (info /= 0) return
    state = state_of(rng)
    call random_tour(stored_problem(w), state, cities, total, status)
    call give_tour(status, cities, total, cost_offset(w), tour, length, info)
    if (info == 0) call store_state(state, rng)
end subroutine iptrnd

!> The length of a tour.
! allow(procedure-not-in-module, assumed-size)
subroutine iptlen(n, w, tour, length, info)
    use pyipt_kinds, only: real64
    use pyipt_arguments, only: first_fault, take_tour
    use pyipt_distances, only: tour_length
    use pyipt_workspace, only: is_stored, stored_problem, cost_offset
    implicit none (type, external)
    integer, intent(in) :: n, tour(n)
    real(real64), target, intent(in) :: w(*)
    real(real64), intent(inout) :: length
    integer, intent(out) :: info
    integer, allocatable :: cities(:)

    info = first_fault([2], [is_stored(n, w)])
    call take_tour(tour, 3, cities, info)
    if (info == 0) length = tour_length(stored_problem(w), tour) + n*cost_offset(w)
end subroutine iptlen

!> Local search, until the tour is stable under the class `moves` (Section IV.A).
! allow(procedure-not-in-module, assumed-size)
subroutine iptopt(n, w, moves, tour, length, info)
    use pyipt_kinds, only: int64, real64
    use pyipt_arguments, only: first_fault, take_tour, give_tour, class_named, trials
    use pyipt_local_search, only: local_search
    use pyipt_workspace, only: is_stored, stored_problem, cost_offset
    implicit none (type, external)
    integer, intent(in) :: n
    real(real64), target, intent(in) :: w(*)
    character(*), intent(in) :: moves
    integer, intent(inout) :: tour(n)
    real(real64), intent(inout) :: length
    integer, intent(out) :: info
    integer(int64) :: total
    integer, allocatable :: cities(:)
    integer :: status

    info = first_fault([2, 3], [is_stored(n, w), class_named(moves) > 0])
    call take_tour(tour, 4, cities, info)
    if (info /= 0) return
    call local_search(stored_problem(w), class_named(moves), trials, cities, total, status)
    call give_tour(status, cities, total, cost_offset(w), tour, length, info)
end subroutine iptopt

!> Iterative partial transcription (Section II.B).
! allow(procedure-not-in-module, assumed-size)
subroutine iptmrg(n, w, a, b, merged, length, info)
    use pyipt_kinds, only: int64, real64
    use pyipt_arguments, only: first_fault, take_tour, give_tour, info_of
    use pyipt_transcription, only: transcribe
    use pyipt_workspace, only: is_stored, stored_problem, cost_offset
    implicit none (type, external)
    integer, intent(in) :: n, a(n), b(n)
    real(real64), target, intent(in) :: w(*)
    integer, intent(inout) :: merged(n)
    real(real64), intent(inout) :: length
    integer, intent(out) :: info
    integer(int64) :: total
    integer, allocatable :: first(:), second(:), cities(:)
    integer :: status

    info = first_fault([2], [is_stored(n, w)])
    call take_tour(a, 3, first, info)
    call take_tour(b, 4, second, info)
    if (info /= 0) return
    allocate (cities(n), stat=status)
    info = info_of(status)
    if (info /= 0) return
    call transcribe(stored_problem(w), first, second, cities, total, status)
    call give_tour(status, cities, total, cost_offset(w), merged, length, info)
end subroutine iptmrg

!> IPT, and a local search if its output differs from both inputs (Section II.A).
! allow(procedure-not-in-module, assumed-size)
subroutine iptls(n, w, moves, a, b, merged, length, info)
    use pyipt_kinds, only: int64, real64
    use pyipt_arguments, only: first_fault, take_tour, give_tour, info_of, class_named, trials
    use pyipt_local_search, only: local_search
    use pyipt_transcription, only: transcribe
    use pyipt_workspace, only: is_stored, stored_problem, cost_offset
    implicit none (type, external)
    integer, intent(in) :: n, a(n), b(n)
    real(real64), target, intent(in) :: w(*)
    character(*), intent(in) :: moves
    integer, intent(inout) :: merged(n)
    real(real64), intent(inout) :: length
    integer, intent(out) :: info
    integer(int64) :: total
    integer, allocatable :: first(:), second(:), cities(:)
    integer :: status

    info = first_fault([2, 3], [is_stored(n, w), class_named(moves) > 0])
    call take_tour(a, 4, first, info)
    call take_tour(b, 5, second, info)
    if (info /= 0) return
    allocate (cities(n), stat=status)
    info = info_of(status)
    if (info /= 0) return
    call transcribe(stored_problem(w), first, second, cities, total, status)
    if (status == 0) then
        if (any(cities /= first) .and. any(cities /= second)) then
            call local_search(stored_problem(w), class_named(moves), trials, cities, total, status)
        end if
    end if
    call give_tour(status, cities, total, cost_offset(w), merged, length, info)
end subroutine iptls

!> Heat the tour until it has accepted `modifications` moves, or proves frozen (Section III.B).
! allow(procedure-not-in-module, assumed-size)
subroutine ipthot(n, w, temperature, modifications, rng, tour, length, info)
    use pyipt_kinds, only: int64, real64
    use pyipt_arguments, only: first_fault, take_tour, give_tour, is_seeded, state_of, store_state
    use pyipt_metropolis, only: heat
    use pyipt_workspace, only: is_stored, stored_problem, cost_offset
    implicit none (type, external)
    integer, intent(in) :: n, modifications
    real(real64), target, intent(in) :: w(*)
    real(real64), intent(in) :: temperature
    integer, intent(inout) :: rng(8), tour(n)
    real(real64), intent(inout) :: length
    integer, intent(out) :: info
    integer(int64) :: state(4), total
    integer, allocatable :: cities(:)
    integer :: status

    info = first_fault([2, 3, 4, 5], [is_stored(n, w), temperature > 0, modifications >= 0, is_seeded(rng)])
    call take_tour(tour, 6, cities, info)
    if (info /= 0) return
    state = state_of(rng)
    call heat(stored_problem(w), temperature, modifications, state, cities, total, status)
    call give_tour(status, cities, total, cost_offset(w), tour, length, info)
    if (info == 0) call store_state(state, rng)
end subroutine ipthot

!> One series of annealing's sweeps, whose trials reach each city's `ranks` nearest (Section IV.A).
! allow(procedure-not-in-module, assumed-size)
subroutine iptswp(n, w, temperature, sweeps, ranks, rng, tour, length, best, best_length, mean_rank, info)
    use pyipt_kinds, only: int64, real64
    use pyipt_arguments, only: first_fault, take_tour, give_tour, info_of, is_seeded, state_of, store_state
    use pyipt_metropolis, only: sweep_series
    use pyipt_workspace, only: is_stored, stored_problem, cost_offset, list_length
    implicit none (type, external)
    integer, intent(in) :: n, sweeps, ranks
    real(real64), target, intent(in) :: w(*)
    real(real64), intent(in) :: temperature
    integer, intent(inout) :: rng(8), tour(n), best(n)
    real(real64), intent(inout) :: length, best_length, mean_rank
    integer, intent(out) :: info
    integer(int64) :: state(4), totals(2)
    integer, allocatable :: cities(:), shortest(:)
    real(real64) :: mean
    integer :: status

    info = first_fault([2, 3, 4], [is_stored(n, w), temperature >= 0, sweeps >= 0])
    if (info == 0) info = first_fault([5, 6], [ranks >= 0 .and. ranks <= list_length(w), is_seeded(rng)])
    call take_tour(tour, 7, cities, info)
    if (info /= 0) return
    allocate (shortest(n), stat=status)
    info = info_of(status)
    if (info /= 0) return
    state = state_of(rng)
    call sweep_series(stored_problem(w), temperature, sweeps, ranks, state, cities, shortest, totals, mean, status)
    call give_tour(status, cities, totals(1), cost_offset(w), tour, length, info)
    call give_tour(status, shortest, totals(2), cost_offset(w), best, best_length, info)
    if (info /= 0) return
    mean_rank = merge(mean, 0.0_real64, ranks > 0)  ! a trial to any city has no rank
    call store_state(state, rng)
end subroutine iptswp

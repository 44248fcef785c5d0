! The external routines that FORTRAN 77 programs call; docs/legacy.md describes their arguments.
! Each checks its arguments, changes nothing if one is bad, and then calls what Python calls.

!> Lay out a problem from coordinates in the plane.
! allow(procedure-not-in-module)
subroutine iptxy(n, x, y, metric, w, lw, info)
    use pyipt_kinds, only: real64
    use pyipt_arguments, only: first_fault, metric_named
    use pyipt_workspace, only: store_points, words_needed
    implicit none (type, external)
    integer, intent(in) :: n, lw
    real(real64), intent(in) :: x(n), y(n)
    character(*), intent(in) :: metric
    real(real64), target, intent(inout) :: w(lw)
    integer, intent(out) :: info
    real(real64) :: limit

    limit = 2.0_real64**50/max(n, 128)  ! lengths stay exact in DOUBLE PRECISION
    info = first_fault([1, 2, 3, 4, 6], [n >= 3, all(abs(x) < limit), all(abs(y) < limit), &
                                         metric_named(metric) > 0, lw >= words_needed(n, .false.)])
    if (info == 0) call store_points(metric_named(metric), x, y, w)
end subroutine iptxy

!> Lay out a problem from a symmetric table of distances.
! allow(procedure-not-in-module)
subroutine iptmat(n, d, ld, w, lw, info)
    use pyipt_kinds, only: real64
    use pyipt_arguments, only: first_fault
    use pyipt_workspace, only: store_matrix, words_needed
    implicit none (type, external)
    integer, intent(in) :: n, ld, lw
    integer, intent(in) :: d(ld, n)
    real(real64), target, intent(inout) :: w(lw)
    integer, intent(out) :: info

    info = first_fault([1, 3, 5], [n >= 3, ld >= n, lw >= words_needed(n, .true.)])
    if (info == 0) info = first_fault([2], [all(d(:n, :) == transpose(d(:n, :)))])
    if (info == 0) call store_matrix(d(:n, :), w)
end subroutine iptmat

!> Start the random stream numbered `stream` of `seed`.
! allow(procedure-not-in-module)
subroutine iptsed(seed, stream, rng)
    use pyipt_kinds, only: int64
    use pyipt_random, only: seed_generator
    implicit none (type, external)
    integer, intent(in) :: seed, stream
    integer, intent(out) :: rng(8)
    integer(int64) :: state(4)

    call seed_generator(int(seed, int64), int(stream, int64), state)
    rng = transfer(state, rng)
end subroutine iptsed

!> A random tour.
! allow(procedure-not-in-module, assumed-size)
subroutine iptrnd(n, w, rng, tour, length, info)
    use pyipt_kinds, only: int64, real64
    use pyipt_arguments, only: first_fault, is_seeded
    use pyipt_random_tour, only: random_tour
    use pyipt_workspace, only: is_stored, stored_problem, cost_offset
    implicit none (type, external)
    integer, intent(in) :: n
    real(real64), target, intent(in) :: w(*)
    integer, intent(inout) :: rng(8), tour(n)
    real(real64), intent(inout) :: length
    integer, intent(out) :: info
    integer(int64) :: state(4), total

    info = first_fault([2, 3], [is_stored(n, w), is_seeded(rng)])
    if (info /= 0) return
    state = transfer(rng, state)
    call random_tour(stored_problem(w), state, tour, total)
    rng = transfer(state, rng)
    length = total + n*cost_offset(w)
end subroutine iptrnd

!> The length of a tour.
! allow(procedure-not-in-module, assumed-size)
subroutine iptlen(n, w, tour, length, info)
    use pyipt_kinds, only: real64
    use pyipt_arguments, only: first_fault, is_tour
    use pyipt_distances, only: tour_length
    use pyipt_workspace, only: is_stored, stored_problem, cost_offset
    implicit none (type, external)
    integer, intent(in) :: n, tour(n)
    real(real64), target, intent(in) :: w(*)
    real(real64), intent(inout) :: length
    integer, intent(out) :: info

    info = first_fault([2, 3], [is_stored(n, w), is_tour(tour)])
    if (info == 0) length = tour_length(stored_problem(w), tour) + n*cost_offset(w)
end subroutine iptlen

!> Local search, until the tour is stable under the class `moves` (Section IV.A).
! allow(procedure-not-in-module, assumed-size)
subroutine iptopt(n, w, moves, tour, length, info)
    use pyipt_kinds, only: int64, real64
    use pyipt_arguments, only: first_fault, is_tour, class_named, canonical, trials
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

    info = first_fault([2, 3, 4], [is_stored(n, w), class_named(moves) > 0, is_tour(tour)])
    if (info /= 0) return
    tour = canonical(tour)
    call local_search(stored_problem(w), class_named(moves), trials, tour, total)
    length = total + n*cost_offset(w)
end subroutine iptopt

!> Iterative partial transcription (Section II.B).
! allow(procedure-not-in-module, assumed-size)
subroutine iptmrg(n, w, a, b, merged, length, info)
    use pyipt_kinds, only: int64, real64
    use pyipt_arguments, only: first_fault, is_tour, canonical
    use pyipt_transcription, only: transcribe
    use pyipt_workspace, only: is_stored, stored_problem, cost_offset
    implicit none (type, external)
    integer, intent(in) :: n, a(n), b(n)
    real(real64), target, intent(in) :: w(*)
    integer, intent(inout) :: merged(n)
    real(real64), intent(inout) :: length
    integer, intent(out) :: info
    integer(int64) :: total

    info = first_fault([2, 3, 4], [is_stored(n, w), is_tour(a), is_tour(b)])
    if (info /= 0) return
    call transcribe(stored_problem(w), canonical(a), canonical(b), merged, total)
    length = total + n*cost_offset(w)
end subroutine iptmrg

!> IPT, and a local search if its output differs from both inputs (Section II.A).
! allow(procedure-not-in-module, assumed-size)
subroutine iptls(n, w, moves, a, b, merged, length, info)
    use pyipt_kinds, only: int64, real64
    use pyipt_arguments, only: first_fault, is_tour, class_named, canonical, trials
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

    info = first_fault([2, 3, 4, 5], &
                       [is_stored(n, w), class_named(moves) > 0, is_tour(a), is_tour(b)])
    if (info /= 0) return
    call transcribe(stored_problem(w), canonical(a), canonical(b), merged, total)
    if (any(merged /= canonical(a)) .and. any(merged /= canonical(b))) then
        call local_search(stored_problem(w), class_named(moves), trials, merged, total)
    end if
    length = total + n*cost_offset(w)
end subroutine iptls

!> Heat the tour until it has accepted `modifications` moves, or proves frozen (Section III.B).
! allow(procedure-not-in-module, assumed-size)
subroutine ipthot(n, w, temperature, modifications, rng, tour, length, info)
    use pyipt_kinds, only: int64, real64
    use pyipt_arguments, only: first_fault, is_tour, is_seeded, canonical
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

    info = first_fault([2, 3, 4, 5, 6], &
                       [is_stored(n, w), temperature > 0, modifications >= 0, &
                        is_seeded(rng), is_tour(tour)])
    if (info /= 0) return
    state = transfer(rng, state)
    tour = canonical(tour)
    call heat(stored_problem(w), temperature, modifications, state, tour, total)
    rng = transfer(state, rng)
    length = total + n*cost_offset(w)
end subroutine ipthot

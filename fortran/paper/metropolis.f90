!> Metropolis dynamics with the moves of class a: the heating of Section III.B and the sweeps of IV.A.
module pyipt_metropolis
    use pyipt_kinds, only: int64, real64
    use pyipt_distances, only: problem_t, distance, halted
    use pyipt_move_a, only: reversal_gain, shift_gain, make_reversal, make_shift
    use pyipt_random, only: random_below, random_bits, scaled
    use pyipt_tour, only: tour_t, load_tour, store_tour, step, offset, record_gain
    implicit none (type, external)
    private
    public :: heat, sweep_series

    !> A tour too cold to accept this share of its trials is frozen, and its heating ends early.
    integer, parameter :: trials_per_modification = 2000

contains

    !> Heat the tour until it has accepted `modifications` moves.
    !>
    !> Trials are reversals, and reach all cities. Those among near ones would be accepted far more often,
    !> and use up the modifications on changes that the quench simply undoes; so would shifts of one city.
    !> Directed costs allow no reversal, so there trials are shifts.
    subroutine heat(p, temperature, modifications, rng, cities, length, status)
        type(problem_t), intent(in) :: p
        real(real64), intent(in) :: temperature
        integer, intent(in) :: modifications
        integer(int64), intent(inout) :: rng(4)
        integer, contiguous, intent(inout) :: cities(:)
        integer(int64), intent(out) :: length
        integer, intent(out) :: status
        type(tour_t) :: t
        type(problem_t) :: untabulated
        integer(int64), allocatable :: most_saved(:)
        integer(int64) :: shortest
        integer :: batch, city

        untabulated = p  ! far distances lie all over a table, so plane ones are quicker to work out
        untabulated%tabulated = p%tabulated .and. p%plain == 0
        call load_tour(p, cities, t, status)
        if (status == 0) allocate (most_saved(p%n), stat=status)
        if (status /= 0) return
        if (p%n > 3) then
            shortest = minval(p%near_cost(1, :))
            do city = 1, p%n
                most_saved(city) = longer_connection(p, t, city)
            end do
            do batch = 1, modifications
                if (t%moves >= modifications .or. halted(p)) exit
                call try_any_cities(untabulated, t, temperature, modifications, shortest, most_saved, rng)
            end do
        end if
        call store_tour(t, cities)
        length = t%length
    end subroutine heat

    !> A batch of heating trials, which ends early when t%moves reaches `modifications`.
    !>
    !> In a cold tour nearly every trial is refused. One distance mostly settles that, by a lower bound
    !> on the rise that holds for any reversal.
    subroutine try_any_cities(p, t, temperature, modifications, shortest, most_saved, rng)
        type(problem_t), intent(in) :: p
        type(tour_t), intent(inout) :: t
        real(real64), value :: temperature
        integer, value :: modifications
        integer(int64), value :: shortest                  !< of all distances
        integer(int64), intent(inout) :: most_saved(p%n)   !< by a cut at each city
        integer(int64), intent(inout) :: rng(4)
        integer(int64) :: pair, bits, gain, least_rise
        integer :: trial, city, other, way, ends(4), i
        logical :: directed

        directed = p%directed
        do trial = 1, trials_per_modification
            pair = random_bits(rng)
            bits = random_bits(rng)  ! the lowest bit chooses the side, the upper half decides on the move
            city = 1 + scaled(pair, p%n)
            other = 1 + scaled(shiftr(pair, 32), p%n)
            if (.not. directed) then
                least_rise = distance(p, city, other) + shortest - most_saved(city) - most_saved(other)
                if (.not. may_accept(bits, least_rise, temperature)) cycle
            end if
            if (adjacent(t, city, other) /= 0) cycle
            way = 2*int(iand(bits, 1_int64)) - 1
            if (directed) then
                gain = shift_gain(p, t, other, city, way)
            else
                gain = reversal_gain(p, t, city, other, way)
            end if
            if (-gain > highest_rise(p) .or. .not. accepts(bits, -gain, temperature)) cycle
            if (directed) then
                call make_shift(p, t, other, city, way, gain)
            else
                ends = [city, other, step(t, city, way), step(t, other, way)]
                call make_reversal(p, t, city, other, way, gain)
                do i = 1, 4
                    most_saved(ends(i)) = longer_connection(p, t, ends(i))
                end do
            end if
            if (t%moves == modifications .or. halted(p)) return
        end do
    end subroutine try_any_cities

    pure integer(int64) function longer_connection(p, t, city) result(length)
        type(problem_t), intent(in) :: p
        type(tour_t), intent(in) :: t
        integer, value :: city
        length = max(distance(p, city, step(t, city, -1)), distance(p, city, step(t, city, 1)))
    end function longer_connection

    !> One series of sweeps, each with a trial from every city, with the neighbourhood pruning of Section IV.A.
    subroutine sweep_series(p, temperature, sweeps, ranks, rng, cities, best, lengths, mean_rank, status)
        type(problem_t), intent(in) :: p
        real(real64), intent(in) :: temperature
        integer, intent(in) :: sweeps
        integer, intent(in) :: ranks  !< the bound on the neighbour's number; 0 for any city at all
        integer(int64), intent(inout) :: rng(4)
        integer, contiguous, intent(inout) :: cities(:)
        integer, contiguous, intent(out) :: best(:)  !< the shortest tour at the end of a sweep
        integer(int64), intent(out) :: lengths(2)    !< of `cities` and `best`
        real(real64), intent(out) :: mean_rank       !< over the modifications made; 0 without any
        integer, intent(out) :: status
        type(tour_t) :: t
        integer(int64) :: rank_sum
        integer :: sweep

        call load_tour(p, cities, t, status)
        if (status /= 0) return
        best = cities
        lengths(2) = t%length
        rank_sum = 0
        do sweep = 1, merge(sweeps, 0, p%n > 3)
            call make_sweep(p, t, temperature, ranks, rng, rank_sum)
            if (t%length < lengths(2)) then
                call store_tour(t, best)
                lengths(2) = t%length
            end if
            if (halted(p)) exit
        end do
        call store_tour(t, cities)
        lengths(1) = t%length
        mean_rank = real(rank_sum, real64)/real(max(t%moves, 1_int64), real64)
    end subroutine sweep_series

    !> From each city, propose a connection to one of its `ranks` nearest, or with `ranks` = 0
    !> to any city. Reversals and shifts take turns.
    !>
    !> Most trials are refused, and the processor predicts that well only if a single test refuses
    !> them all. So the proposal of a connection that exists gets a rise that is never accepted.
    subroutine make_sweep(p, t, temperature, ranks, rng, rank_sum)
        type(problem_t), intent(in) :: p
        type(tour_t), intent(inout) :: t
        real(real64), value :: temperature
        integer, value :: ranks
        integer(int64), intent(inout) :: rng(4)
        integer(int64), intent(inout) :: rank_sum  !< of the neighbours' numbers in the moves made
        integer(int64) :: bits, gain
        integer :: city, other, rank, way, turn
        logical :: reverses

        turn = random_below(rng, 2)  ! so that each city gets both kinds of move in the course of the sweeps
        do city = 1, p%n
            bits = random_bits(rng)  ! the lower half chooses the move, the upper half decides on it
            rank = 1 + scaled(bits, ranks)
            if (ranks > 0) then
                other = p%near(rank, city)
            else
                other = 1 + scaled(bits, p%n)
            end if
            way = 2*int(iand(bits, 1_int64)) - 1
            reverses = iand(city, 1) == turn
            if (reverses) then
                gain = reversal_gain(p, t, city, other, way)
            else
                gain = shift_gain(p, t, other, city, way)
            end if
            gain = merge_bits(-huge(gain), gain, adjacent(t, city, other))
            if (.not. accepts(bits, -gain, temperature)) cycle
            if (-gain > highest_rise(p)) cycle
            if (reverses) then
                call make_reversal(p, t, city, other, way, gain)
            else if (p%directed) then
                call make_shift(p, t, other, city, way, gain)
            else
                call slide(t, other, city, way)
                call record_gain(p, t, gain)
            end if
            rank_sum = rank_sum + rank
            if (halted(p)) return
        end do
    end subroutine make_sweep

    !> All bits set if the two cities are the same or connected, else none.
    pure integer(int64) function adjacent(t, a, b) result(mask)
        type(tour_t), intent(in) :: t
        integer, value :: a, b
        integer :: apart

        apart = abs(t%position(a) - t%position(b))
        mask = shifta(int(min(apart, t%n - apart) - 2, int64), 63)
    end function adjacent

    !> No heat breaks a fixed edge.
    pure integer(int64) function highest_rise(p)
        type(problem_t), intent(in) :: p
        highest_rise = merge(p%penalty/2, huge(highest_rise) - 1, p%penalty > 0)
    end function highest_rise

    !> False only if `accepts` is, and without an exponential: a fraction with z leading zeros is at
    !> least 2**-(z + 1).
    pure logical function may_accept(bits, rise, temperature)
        integer(int64), value :: bits, rise
        real(real64), value :: temperature
        may_accept = real(rise, real64) <= log(2.0_real64)*temperature*(leadz(bits) + 1)
    end function may_accept

    !> The Metropolis decision, by the fraction that the upper half of `bits` spells.
    pure logical function accepts(bits, rise, temperature)
        integer(int64), value :: bits, rise
        real(real64), value :: temperature

        accepts = may_accept(bits, rise, temperature)
        if (.not. accepts .or. rise <= 0) return
        accepts = real(shiftr(bits, 32), real64)*2.0_real64**(-32) < exp(-real(rise, real64)/temperature)
    end function accepts

    !> Put `city` after a in the direction `way`. The cities on the shorter way there close up by one
    !> place, which is half the work of the two reversals of `make_shift`.
    pure subroutine slide(t, city, a, way)
        type(tour_t), intent(inout) :: t
        integer, value :: city, a, way
        integer :: at, passed, run, i

        at = t%position(city)
        passed = offset(t, at, way, a)
        if (2*passed > t%n) then
            passed = t%n - 1 - passed
            way = -way
        end if
        do while (passed > 0)
            run = min(passed, merge(t%n - at, at + 1, way == 1))  ! up to the end of the array
            do i = 1, run
                t%order(at) = t%order(at + way)
                t%position(t%order(at)) = at
                at = at + way
            end do
            passed = passed - run
            if (at < 0 .or. at == t%n) at = at - way*t%n
        end do
        t%order(at) = city
        t%position(city) = at
        t%order(-1) = t%order(t%n - 1)
        t%order(t%n) = t%order(0)
    end subroutine slide

end module pyipt_metropolis

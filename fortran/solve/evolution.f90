!> Generations of edge assembly on a population of tours.
!>
!> As with Nagata and Kobayashi, a child is judged by the length that it gains against the entropy that the
!> population loses by it. They take the best ratio among a few children of each pair. Here every child is
!> taken whose ratio exceeds a falling temperature, so that one search for the AB-cycles serves many.
module pyipt_evolution
    use pyipt_kinds, only: int64, real64
    use pyipt_ab_cycles, only: find_cycles, swap_parents
    use pyipt_checks, only: checked, assert
    use pyipt_crossover, only: crossover_t, allocate_crossover
    use pyipt_distances, only: problem_t, tour_length, halted
    use pyipt_e_sets, only: find_contacts, choose_e_set
    use pyipt_edge_counts, only: change_counts, entropy_loss, tabulate_entropy, places, most_members
    use pyipt_joins, only: list_cheap_joins
    use pyipt_offspring, only: conceive, still_fits, assemble, adopt, take_back
    use pyipt_random, only: shuffle, random_below
    use pyipt_tabu, only: is_worth_trying, note_failure, note_success
    implicit none (type, external)
    private
    public :: cooling_t, evolve, typical_gain

    integer, parameter :: cycles_per_e_set = 4  ! an E-set for each cycle gained no more, and one for 16 less
    !> A member's list of joins is made anew once this share of its edges has been edited. A stale list
    !> only misses some joins, and fresher ones cost more than they brought.
    real, parameter :: stale = 1

    integer, parameter :: passed_over = 0, merged_in_vain = 1, adopted = 2  ! what becomes of a child

    !> The temperature's factor is `slow` after a generation in which more than the share `busy` of the AB-cycles
    !> gave a shorter child, and else `fast`. Ties do not count, or chips would freeze. The evolution ends below `until`.
    type :: cooling_t
        real(real64) :: slow, fast, busy, until
        logical :: e_sets  !< whether parents try E-sets besides single AB-cycles
    end type cooling_t

contains

    !> Mate `members` in random pairs. No other is read or written, so threads can work on disjoint sets,
    !> each with its own `counts` and `tabu`. population.f90 describes the arrays.
    subroutine evolve(p, members, generations, cooling, temperature, rng, links, orders, positions, joins, lengths, &
                      counts, tabu, status)
        type(problem_t), intent(in) :: p
        integer, contiguous, intent(inout) :: members(:)
        integer, intent(in) :: generations
        type(cooling_t), intent(in) :: cooling
        real(real64), intent(inout) :: temperature  !< in units of length
        integer(int64), intent(inout) :: rng(4)
        integer, contiguous, intent(inout) :: links(:, :, :), orders(:, :), positions(:, :), joins(:, 0:, :)
        integer(int64), contiguous, intent(inout) :: lengths(:)
        integer, intent(inout) :: counts(places, p%n)
        integer, contiguous, intent(inout) :: tabu(:)
        integer, intent(out) :: status
        type(crossover_t) :: x
        real :: loss(-1:most_members)
        integer :: generation, i
        integer :: tried, gained  ! in this generation: the AB-cycles that are no ties, and the shorter children adopted

        call allocate_crossover(p%n, x, status)
        if (status /= 0) return
        loss = 0
        call tabulate_entropy(loss(:size(lengths)))
        do generation = 1, generations
            if (temperature < cooling%until) exit
            tried = 0
            gained = 0
            call shuffle(rng, members)
            do i = 2, size(members), 2
                if (halted(p)) return
                call find_cycles(p, links(:, :, members(i - 1)), links(:, :, members(i)), rng, x%cycles)
                if (x%cycles%count == 0) cycle
                tried = tried + count(x%cycles%gain(:x%cycles%count) /= 0)
                call improve(members(i - 1))
                call swap_parents(x%cycles)
                call improve(members(i))
            end do
            temperature = temperature*merge(cooling%slow, cooling%fast, gained > cooling%busy*tried)
        end do

    contains

        subroutine improve(a)
            integer, value :: a
            integer :: trial, count, cycles, outcome

            if (joins(1, 0, a) <= 0) then
                call list_cheap_joins(p, links(:, :, a), positions(:, a), x%joins, joins(:, 1:, a))
                joins(1, 0, a) = int(stale*p%n)
            end if
            cycles = x%cycles%count
            if (cycles > 2 .and. cooling%e_sets) then
                call find_contacts(p%n, positions(:, a), x%cycles, x%contacts)
                do trial = 1, 2 + cycles/cycles_per_e_set
                    call choose_e_set(x%cycles, x%contacts, 1 + random_below(rng, cycles), rng, x%e_set, count)
                    if (count > 1 .and. count < cycles) outcome = try(a, x%e_set(:count))
                end do
            end if
            do trial = 1, cycles
                if (x%cycles%gain(trial) < 0) cycle
                if (.not. is_worth_trying(tabu, x%cycles%signature(trial), rng)) cycle
                outcome = try(a, [trial])
                if (outcome == adopted) call note_success(tabu, x%cycles%signature(trial))
                if (outcome == merged_in_vain) call note_failure(tabu, x%cycles%signature(trial))
            end do
        end subroutine improve

        !> A child of equal length is taken if it adds entropy: that crosses the plateaus of grids and chips.
        integer function try(a, e_set) result(outcome)
            integer, value :: a
            integer, contiguous, intent(in) :: e_set(:)
            logical :: is_taken
            real(real64) :: price

            outcome = passed_over
            call conceive(x%cycles, e_set, x%child)
            if (x%child%gain < 0) return
            price = price_of(1, x%child%inherited)
            if (x%child%gain <= price) return
            if (.not. still_fits(p%n, links(:, :, a), x%child)) return
            is_taken = assemble(p, links(:, :, a), orders(:, a), positions(:, a), 0_int64, p%n, &
                                joins(:, 1:, a), x%child)
            if (is_taken) is_taken = x%child%gain > price + price_of(x%child%inherited + 1, x%child%edits)
            if (.not. is_taken) then
                call take_back(p%n, links(:, :, a), x%child)
                outcome = merged_in_vain
                return
            end if
            outcome = adopted
            call adopt(p%n, links(:, :, a), orders(:, a), positions(:, a), x%child)
            call change_counts(p%n, counts, x%child%joined(:, :x%child%edits), 1)
            call change_counts(p%n, counts, x%child%cut(:, :x%child%edits), -1)
            joins(1, 0, a) = joins(1, 0, a) - x%child%edits
            lengths(a) = lengths(a) - x%child%gain
            if (x%child%gain > 0) gained = gained + 1
            if (checked) call assert(lengths(a) == tour_length(p, orders(:, a)), "the gain is the predicted one")
        end function try

        !> The gain that makes up for the entropy which these edits of the child lose.
        real(real64) function price_of(first, last) result(price)
            integer, value :: first, last
            price = temperature*entropy_loss(p%n, counts, loss, last - first + 1, &
                                             x%child%cut(:, first:last), x%child%joined(:, first:last))
        end function price_of

    end subroutine evolve

    !> The unit of the temperature: the geometric mean gain of the AB-cycles between some pairs of tours.
    !> Unlike the arithmetic mean, a few forbidden edges or links between clusters do not carry it away.
    subroutine typical_gain(p, links, rng, gain, status)
        type(problem_t), intent(in) :: p
        integer, contiguous, intent(in) :: links(:, :, :)
        integer(int64), intent(inout) :: rng(4)
        real(real64), intent(out) :: gain
        integer, intent(out) :: status
        type(crossover_t) :: x
        integer :: i, j, found

        gain = 0
        found = 0
        call allocate_crossover(p%n, x, status)
        if (status /= 0) return
        do i = 2, size(links, 3)
            call find_cycles(p, links(:, :, i - 1), links(:, :, i), rng, x%cycles)
            do j = 1, x%cycles%count
                if (x%cycles%gain(j) == 0) cycle
                gain = gain + log(real(abs(x%cycles%gain(j)), real64))
                found = found + 1
            end do
        end do
        gain = exp(gain/max(found, 1))
    end subroutine typical_gain

end module pyipt_evolution

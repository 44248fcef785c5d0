!> Tour merging: the best parts of many tours, gathered in one.
!>
!> A population keeps its variety to the end, so even its best member lacks gains that others hold. Here
!> one tour takes every gain on offer: whole subchains by IPT, and then E-sets and AB-cycles.
module pyipt_merging
    use pyipt_kinds, only: int64
    use pyipt_ab_cycles, only: find_cycles
    use pyipt_crossover, only: crossover_t, allocate_crossover
    use pyipt_distances, only: problem_t, halted
    use pyipt_e_sets, only: find_contacts, choose_e_set
    use pyipt_joins, only: list_cheap_joins, listed_joins
    use pyipt_links, only: link_up
    use pyipt_offspring, only: conceive, still_fits, assemble, adopt, take_back
    use pyipt_transcription, only: transcribe
    implicit none (type, external)
    private
    public :: merge_tours

contains

    subroutine merge_tours(p, donors, rng, order, status)
        type(problem_t), intent(in) :: p
        integer, contiguous, intent(in) :: donors(:, :)  !< the cities of each, in turn
        integer(int64), intent(inout) :: rng(4)
        integer, intent(inout) :: order(p%n)
        integer, intent(out) :: status
        type(crossover_t) :: x
        integer, allocatable :: link(:, :), position(:), theirs(:, :), joins(:, :)
        integer(int64) :: length
        integer :: i, centre, count

        call allocate_crossover(p%n, x, status)
        if (status == 0) allocate (link(2, p%n), position(p%n), theirs(2, p%n), joins(2, listed_joins(p%n)), &
                                   stat=status)
        do i = 1, size(donors, 2)
            if (status /= 0 .or. halted(p)) exit
            call transcribe(p, order, donors(:, i), x%e_set, length, status)
            if (status == 0) order = x%e_set
        end do
        if (status /= 0) return
        call link_up(p%n, order, link, position)
        call list_cheap_joins(p, link, position, x%joins, joins)
        do i = 1, size(donors, 2)
            if (halted(p)) return
            call link_up(p%n, donors(:, i), theirs, x%e_set)
            call find_cycles(p, link, theirs, rng, x%cycles)
            if (x%cycles%count == 0) cycle
            call find_contacts(p%n, position, x%cycles, x%contacts)
            do centre = 1, x%cycles%count
                call choose_e_set(x%cycles, x%contacts, centre, rng, x%e_set, count)
                if (count > 1) call take_if_shorter(x%e_set(:count))
                call take_if_shorter([centre])
            end do
        end do

    contains

        subroutine take_if_shorter(e_set)
            integer, contiguous, intent(in) :: e_set(:)

            call conceive(x%cycles, e_set, x%child)
            if (x%child%gain <= 0) return
            if (.not. still_fits(p%n, link, x%child)) return
            if (assemble(p, link, order, position, 1_int64, p%n, joins, x%child)) then
                call adopt(p%n, link, order, position, x%child)
            else
                call take_back(p%n, link, x%child)
            end if
        end subroutine take_if_shorter

    end subroutine merge_tours

end module pyipt_merging

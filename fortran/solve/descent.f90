!> A quick local search for coordinates: the paper's moves, at changed cities only.
module pyipt_descent
    use pyipt_kinds, only: int64
    use pyipt_distances, only: problem_t, distance, halted
    use pyipt_links, only: is_linked
    use pyipt_move_b, only: improve_b, improve_b_beyond_lists
    use pyipt_move_d, only: improve_d
    use pyipt_tour, only: tour_t, load_tour, store_tour, step, enqueue, dequeue
    use pyipt_tour_tree, only: tour_tree_t, allocate_tree
    implicit none (type, external)
    private
    public :: descend, descend_from_long_edges

    integer, parameter :: trials = 50  ! of a Lin-Kernighan chain; from 20 to 100 it hardly matters
    !> An edge is long at so many times the distance to the neighbour of this rank, as few are among uniform cities.
    !> In the members of a population it must be longer, since edge assembly mends the others more cheaply.
    integer, parameter :: long_factor = 3, member_factor = 6, long_rank = 4

contains

    !> Descend to a local minimum.
    subroutine descend(p, cities, length, status)
        type(problem_t), intent(in) :: p
        integer, contiguous, intent(inout) :: cities(:)
        integer(int64), intent(out) :: length
        integer, intent(out) :: status
        type(tour_t) :: t
        integer :: i

        call load_tour(p, cities, t, status)
        if (status /= 0) return
        do i = 1, p%n
            call enqueue(t, cities(i))
        end do
        call work_off_queue(p, t)
        if (p%geometric) call mend_long_edges(p, t, long_factor, status)
        if (status /= 0) return
        call store_tour(t, cities)
        length = t%length
    end subroutine descend

    !> The same for a tour that is good but for its long edges.
    subroutine descend_from_long_edges(p, settled, cities, status)
        type(problem_t), intent(in) :: p
        integer, intent(in) :: settled(2, p%n)  !< links that are not searched from, however long
        integer, contiguous, intent(inout) :: cities(:)
        integer, intent(out) :: status
        type(tour_t) :: t

        call load_tour(p, cities, t, status)
        if (status == 0) call mend_long_edges(p, t, member_factor, status, settled)
        if (status == 0) call store_tour(t, cities)
    end subroutine descend_from_long_edges

    !> The lists cannot show where a link between two clusters is best placed, so look beyond them.
    subroutine mend_long_edges(p, t, factor, status, settled)
        type(problem_t), intent(in) :: p
        type(tour_t), intent(inout) :: t
        integer, intent(in) :: factor
        integer, intent(out) :: status
        integer, intent(in), optional :: settled(2, p%n)
        type(tour_tree_t) :: tree
        integer, allocatable :: work(:, :)
        integer :: city, way

        call allocate_tree(p%n, tree, status)
        if (status == 0) allocate (work(p%n + 1, 2), stat=status)
        if (status /= 0) return
        do city = 1, p%n
            if (halted(p)) return
            do way = -1, 1, 2
                if (distance(p, city, step(t, city, way)) <= factor*p%near_cost(min(p%k, long_rank), city)) cycle
                if (present(settled)) then
                    if (is_linked(settled(:, city), step(t, city, way))) cycle
                end if
                if (improve_b_beyond_lists(p, t, tree, city, -way, work(:, 1), work(:, 2))) then
                    call work_off_queue(p, t)
                end if
            end do
        end do
    end subroutine mend_long_edges

    subroutine work_off_queue(p, t)
        type(problem_t), intent(in) :: p
        type(tour_t), intent(inout) :: t
        integer :: city, way
        logical :: complete

        do while (t%waiting > 0 .and. .not. halted(p))
            city = dequeue(t)
            do way = -1, 1, 2
                if (improve_b(p, t, city, way, complete)) exit
                if (improve_d(p, t, city, way, trials, 0)) exit
            end do
        end do
    end subroutine work_off_queue

end module pyipt_descent

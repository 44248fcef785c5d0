!> Local search to a tour that is stable under one of the move classes a to d (Section IV.A).
!>
!> A queue of changed cities does most of the work. It can miss moves, since a reversal far away can
!> make one possible, so the search ends only when sweeps over all cities have found no move of the
!> classes a to c. The costly chains of class d start once from every cut, and again wherever the tour
!> changes.
module pyipt_local_search
    use pyipt_kinds, only: int64
    use pyipt_distances, only: problem_t, halted
    use pyipt_move_a, only: improve_a, improve_a_beyond_lists
    use pyipt_move_b, only: improve_b, improve_b_beyond_lists
    use pyipt_move_c, only: sweep_c
    use pyipt_move_d, only: improve_d, paper_discrepancies
    use pyipt_tour, only: tour_t, load_tour, store_tour, enqueue, dequeue
    use pyipt_tour_tree, only: tour_tree_t, allocate_tree
    implicit none (type, external)
    private
    public :: local_search, class_a, class_b, class_c, class_d

    integer, parameter :: class_a = 1, class_b = 2, class_c = 3, class_d = 4

contains

    subroutine local_search(p, moves, trials, cities, length, status)
        type(problem_t), intent(in) :: p
        integer, intent(in) :: moves   !< class_a .. class_d
        integer, intent(in) :: trials  !< the limit of class d
        integer, contiguous, intent(inout) :: cities(:)
        integer(int64), intent(out) :: length
        integer, intent(out) :: status
        type(tour_t) :: t
        type(tour_tree_t) :: tree
        integer, allocatable :: work(:, :)
        integer(int64) :: swept_at(class_a:class_c)  ! the count of moves when each class's last sweep began
        integer :: base, stage, i

        call load_tour(p, cities, t, status)
        if (status == 0) call allocate_tree(p%n, tree, status)
        if (status == 0) allocate (work(p%n + 1, 2), stat=status)
        if (status /= 0) return
        if (p%n > 3) then
            do i = 1, p%n
                call enqueue(t, cities(i))
            end do
            call work_off_queue(p, t, class_a, trials)
            base = min(moves, class_b)  ! class b holds the moves of class a
            swept_at = -1
            if (moves >= class_c) call sweep(p, t, tree, class_b, class_b, trials, work, status)
            if (moves == class_d) call sweep(p, t, tree, class_d, class_d, trials, work, status)
            do while (status == 0 .and. .not. halted(p))
                stage = merge(class_c, base, moves >= class_c .and. swept_at(class_c) < t%moves)
                if (swept_at(stage) == t%moves) exit
                swept_at(stage) = t%moves
                call sweep(p, t, tree, stage, moves, trials, work, status)
            end do
        end if
        call store_tour(t, cities)
        length = t%length
    end subroutine local_search

    !> Try the moves that are new in the class `stage` everywhere, and those up to `moves` where one is made.
    subroutine sweep(p, t, tree, stage, moves, trials, work, status)
        type(problem_t), intent(in) :: p
        type(tour_t), intent(inout) :: t
        type(tour_tree_t), intent(inout) :: tree
        integer, intent(in) :: stage, moves, trials
        integer, contiguous, intent(out) :: work(:, :)
        integer, intent(out) :: status
        integer :: city, way
        logical :: improved, complete

        status = 0
        if (stage == class_c) then
            call sweep_c(p, t, tree, work(:, 1), status)
        else
            do city = 1, p%n
                if (halted(p)) return
                if (stage == class_a) then
                    improved = improve_a(p, t, city)
                    if (.not. improved) improved = improve_a_beyond_lists(p, t, tree, city, work(:, 1))
                else
                    do way = -1, 1, 2
                        if (stage == class_d) then
                            improved = improve_d(p, t, city, way, trials, paper_discrepancies)
                        else
                            improved = improve_b(p, t, city, way, complete)
                            if (.not. (improved .or. complete)) call search_beyond_lists(city, way)
                        end if
                    end do
                end if
                if (t%waiting > 0) call work_off_queue(p, t, moves, trials)
            end do
        end if
        call work_off_queue(p, t, moves, trials)

    contains

        !> The ellipse argument needs the cut from both of its ends.
        subroutine search_beyond_lists(t2, direction)
            integer, value :: t2, direction
            integer :: t1

            t1 = t%order(t%position(t2) - direction)
            improved = improve_b_beyond_lists(p, t, tree, t2, direction, work(:, 1), work(:, 2))
            if (improved .or. .not. p%geometric) return
            improved = improve_b_beyond_lists(p, t, tree, t1, -direction, work(:, 1), work(:, 2))
        end subroutine search_beyond_lists

    end subroutine sweep

    subroutine work_off_queue(p, t, moves, trials)
        type(problem_t), intent(in) :: p
        type(tour_t), intent(inout) :: t
        integer, intent(in) :: moves, trials
        integer :: city, way
        logical :: improved, complete

        do while (t%waiting > 0)
            if (halted(p)) return
            city = dequeue(t)
            if (moves == class_a) then
                improved = improve_a(p, t, city)
                cycle
            end if
            do way = -1, 1, 2
                if (improve_b(p, t, city, way, complete)) exit
                if (moves < class_d) cycle
                if (improve_d(p, t, city, way, trials, paper_discrepancies)) exit
            end do
        end do
    end subroutine work_off_queue

end module pyipt_local_search

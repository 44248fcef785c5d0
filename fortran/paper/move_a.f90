!> Move class a (Section IV.A): reversal of a subchain, and shift of one city.
!>
!> An improving reversal has a new connection that is shorter than the cut one beside it. An improving
!> shift has that too, or else a new connection shorter than the gain of taking the city out.
module pyipt_move_a
    use pyipt_kinds, only: int64
    use pyipt_distances, only: problem_t, distance
    use pyipt_tour, only: tour_t, step, exchange, move_segment, record_gain
    use pyipt_tour_tree, only: tour_tree_t, refresh, find_connections, list_covers
    implicit none (type, external)
    private
    public :: improve_a, improve_a_beyond_lists, reversal_gain, shift_gain, make_reversal, make_shift

contains

    !> Make the first improving move that gives `city` a new connection from its list.
    logical function improve_a(p, t, city) result(improved)
        type(problem_t), intent(in) :: p
        type(tour_t), intent(inout) :: t
        integer, value :: city
        integer(int64) :: cut(-1:1), saving, reach
        integer :: rank

        call measure(p, t, city, cut, saving, reach)
        improved = .false.
        do rank = 1, p%k
            if (p%near_cost(rank, city) >= reach) return
            improved = try_connection(p, t, city, p%near(rank, city), p%near_cost(rank, city), cut, saving)
            if (improved) return
        end do
    end function improve_a

    !> The same for the new connections that the gain bounds allow but the list lacks.
    logical function improve_a_beyond_lists(p, t, tree, city, found) result(improved)
        type(problem_t), intent(in) :: p
        type(tour_t), intent(inout) :: t
        type(tour_tree_t), intent(inout) :: tree
        integer, value :: city
        integer, contiguous, intent(out) :: found(:)  !< work space
        integer(int64) :: cut(-1:1), saving, reach
        integer :: i, count, other

        call measure(p, t, city, cut, saving, reach)
        improved = .false.
        if (list_covers(p, city, reach)) return
        call refresh(p, t, tree)
        count = 0
        call find_connections(p, tree, city, city, 0, 2*reach, 0, t%n - 1, found, count)
        do i = 1, count
            other = t%order(found(i))
            if (other /= city) improved = try_connection(p, t, city, other, distance(p, city, other), cut, saving)
            if (improved) return
        end do
    end function improve_a_beyond_lists

    pure subroutine measure(p, t, city, cut, saving, reach)
        type(problem_t), intent(in) :: p
        type(tour_t), intent(in) :: t
        integer, value :: city
        integer(int64), intent(out) :: cut(-1:1)  !< the city's two connections
        integer(int64), intent(out) :: saving     !< by taking it out
        integer(int64), intent(out) :: reach      !< the bound on a new connection
        integer :: way

        cut = [distance(p, city, step(t, city, -1)), 0_int64, distance(p, city, step(t, city, 1))]
        saving = cut(-1) + cut(1) - distance(p, step(t, city, -1), step(t, city, 1))
        if (p%directed) then
            way = merge(1, -1, cut(1) < cut(-1))  ! towards the city's other half
            saving = removal_gain(p, t, city, step(t, city, way), way)
        end if
        reach = max(cut(-1), cut(1), saving)
    end subroutine measure

    logical function try_connection(p, t, city, other, cost, cut, saving) result(improved)
        type(problem_t), intent(in) :: p
        type(tour_t), intent(inout) :: t
        integer, value :: city, other
        integer(int64), intent(in) :: cost, cut(-1:1), saving
        integer(int64) :: gain
        integer :: way

        improved = .true.
        do way = -1, 1, 2
            if (cost < cut(way)) then
                gain = reversal_gain(p, t, city, other, way)
                if (gain > 0) call make_reversal(p, t, city, other, way, gain)
                if (gain > 0) return
                gain = shift_gain(p, t, other, city, way)
                if (gain > 0) call make_shift(p, t, other, city, way, gain)
                if (gain > 0) return
            end if
            if (cost < saving) then
                gain = shift_gain(p, t, city, other, way)
                if (gain > 0) call make_shift(p, t, city, other, way, gain)
                if (gain > 0) return
            end if
        end do
        improved = .false.
    end function try_connection

    !> The gain of joining a to c, and their neighbours in the direction `way` to each other.
    pure integer(int64) function reversal_gain(p, t, a, c, way) result(gain)
        type(problem_t), intent(in) :: p
        type(tour_t), intent(in) :: t
        integer, value :: a, c, way
        integer :: b, d

        b = step(t, a, way)
        d = step(t, c, way)
        gain = distance(p, a, b) + distance(p, c, d) - distance(p, a, c) - distance(p, b, d)
    end function reversal_gain

    subroutine make_reversal(p, t, a, c, way, gain)
        type(problem_t), intent(in) :: p
        type(tour_t), intent(inout) :: t
        integer, value :: a, c, way
        integer(int64), value :: gain

        call exchange(t, a, step(t, a, way), c, step(t, c, way))
        call record_gain(p, t, gain)
    end subroutine make_reversal

    !> The last of the nodes that make up `city`, in the direction `way`: two, in a directed problem.
    pure integer function last_node(p, t, city, way)
        type(problem_t), intent(in) :: p
        type(tour_t), intent(in) :: t
        integer, value :: city, way
        last_node = city
        if (p%directed) last_node = step(t, city, way)
    end function last_node

    pure integer(int64) function removal_gain(p, t, first, last, way) result(gain)
        type(problem_t), intent(in) :: p
        type(tour_t), intent(in) :: t
        integer, value :: first, last, way
        integer :: before, after

        before = step(t, first, -way)
        after = step(t, last, way)
        gain = distance(p, first, before) + distance(p, last, after) - distance(p, before, after)
    end function removal_gain

    !> The gain of putting `city` between a and its neighbour in the direction `way`; 0 if it is there.
    pure integer(int64) function shift_gain(p, t, city, a, way) result(gain)
        type(problem_t), intent(in) :: p
        type(tour_t), intent(in) :: t
        integer, value :: city, a, way
        integer :: b, last

        b = step(t, a, way)
        last = last_node(p, t, city, way)
        gain = removal_gain(p, t, city, last, way) + distance(p, a, b) - distance(p, city, a) - distance(p, last, b)
        if (b == city .or. a == last) gain = 0
    end function shift_gain

    subroutine make_shift(p, t, city, a, way, gain)
        type(problem_t), intent(in) :: p
        type(tour_t), intent(inout) :: t
        integer, value :: city, a, way
        integer(int64), value :: gain
        integer :: last

        last = last_node(p, t, city, way)
        call move_segment(t, a, step(t, a, way), step(t, city, -way), city, last, step(t, last, way))
        call record_gain(p, t, gain)
    end subroutine make_shift

end module pyipt_move_a

!> Long candidate edges for a table of costs: what quadrants give for coordinates.
!>
!> The cheapest edges of a city in a cluster all stay within it. So a city also looks beyond its near
!> neighbours: it takes the nearest city there, drops all that lie behind that one, and
!> repeats. The last cities taken are those across the empty spaces round it.
module pyipt_far_links
    use pyipt_kinds, only: int64
    use pyipt_distances, only: problem_t, halted
    implicit none (type, external)
    private
    public :: add_far_links

    integer, parameter :: most_picks = 8  ! six cones cover a plane
    integer, parameter :: first_near = 5  ! the ranks from here on mark how far the near neighbours reach

contains

    !> Put up to `places` such links at the ends of the lists, which must have their best edges first.
    subroutine add_far_links(p, places, near, status)
        type(problem_t), intent(in) :: p
        integer, intent(in) :: places
        integer, contiguous, intent(inout) :: near(:, :)
        integer, intent(out) :: status
        integer, allocatable :: left(:)
        integer(int64) :: radius
        integer :: picks(most_picks), nodes, k, city, rank, count

        nodes = p%nodes_per_city
        k = size(near, 1)
        allocate (left(p%n/nodes), stat=status)
        if (status /= 0 .or. k < first_near + places) return
        do city = 1, p%n/nodes
            if (halted(p)) return
            radius = huge(radius)
            do rank = first_near, k
                radius = min(radius, p%table((near(rank, nodes*city) + nodes - 1)/nodes, city))
            end do
            call look_beyond(p%table, city, radius, left, picks, count)
            ! A directed city's entrance gets the links of its exit, since clusters lie apart both ways.
            call put_last(picks(:count), nodes, nodes - 1, places, near(:, nodes*city))
            if (nodes == 2) call put_last(picks(:count), nodes, 0, places, near(:, 2*city - 1))
        end do
    end subroutine add_far_links

    !> A city lies behind a pick if going to the pick covers half its own length of the way there: in a plane,
    !> that is a cone of 60 degrees to either side.
    pure subroutine look_beyond(table, city, radius, left, picks, count)
        integer(int64), contiguous, intent(in) :: table(:, :)
        integer, intent(in) :: city
        integer(int64), intent(in) :: radius
        integer, contiguous, intent(out) :: left(:)  !< work space
        integer, intent(out) :: picks(most_picks), count
        integer(int64) :: least, half
        integer :: m, i, other, live, kept, pick

        m = size(left)
        live = 0
        do i = 1, m - 1  ! starting behind the city itself spreads the ties
            other = city + i - merge(m, 0, city + i > m)
            left(live + 1) = other
            live = live + merge(1, 0, table(other, city) > radius)
        end do
        count = 0
        do while (live > 0 .and. count < most_picks)
            least = huge(least)
            pick = 0
            do i = 1, live
                if (table(left(i), city) >= least) cycle
                pick = left(i)
                least = table(pick, city)
            end do
            count = count + 1
            picks(count) = pick
            half = least/2
            kept = 0
            do i = 1, live
                other = left(i)
                left(kept + 1) = other
                kept = kept + merge(1, 0, table(other, pick) + half >= table(other, city))*merge(1, 0, other /= pick)
            end do
            live = kept
        end do
    end subroutine look_beyond

    !> The farthest picks that the list lacks take its last places.
    pure subroutine put_last(picks, nodes, half, places, list)
        integer, contiguous, intent(in) :: picks(:)
        integer, value :: nodes, places
        integer, value :: half  !< of each pick: 1 for its entrance, 0 for its exit or the whole city
        integer, contiguous, intent(inout) :: list(:)
        integer :: i, last

        last = size(list)
        do i = size(picks), 1, -1
            if (last == size(list) - places) return
            if (any(list == nodes*picks(i) - half)) cycle
            list(last) = nodes*picks(i) - half
            last = last - 1
        end do
    end subroutine put_last

end module pyipt_far_links

!> The assignment problem of a directed instance: the cheapest set of cycles through all cities.
!>
!> Where costs are far from symmetric it has few cycles, and patching them (Karp, SIAM J. Comput. 8, 561 (1979))
!> gives a tour that is optimal or nearly so, however many costs are equal.
module pyipt_assignment
    use pyipt_kinds, only: int64
    use pyipt_distances, only: problem_t, halted
    implicit none (type, external)
    private
    public :: patched_assignment

    integer(int64), parameter :: far = 2_int64**61

    type :: assignment_t
        integer, allocatable :: source(:), successor(:)  !< of each city, or 0
        logical, allocatable :: is_tied(:)               !< to its source, by a fixed edge
        integer(int64), allocatable :: price(:)          !< the dual value of entering each city
        integer(int64), allocatable :: reach(:)          !< work, as are the next two: Dijkstra's search
        integer, allocatable :: via(:)
        logical, allocatable :: settled(:)
    end type assignment_t

contains

    !> The Hungarian method by shortest augmenting paths. A halted run leaves `nodes` undefined.
    subroutine patched_assignment(p, nodes, successor, price, status)
        type(problem_t), intent(in) :: p
        integer, intent(out) :: nodes(2, p%n/2)  !< the tour: each city's entrance and exit
        integer, intent(out) :: successor(p%n/2)     !< in the assignment, before it is patched
        integer(int64), intent(inout) :: price(p%n/2)  !< the dual value of entering each city; at first a guess
        integer, intent(out) :: status
        type(assignment_t) :: a
        integer :: n, city, i

        n = p%n/2
        allocate (a%source(n), a%successor(n), a%via(n), source=0, stat=status)
        if (status == 0) allocate (a%price(n), a%reach(n), a%is_tied(n), a%settled(n), stat=status)
        if (status /= 0) return
        a%price(:) = price
        do city = 1, n
            if (p%fixed(2, 2*city) == 0) cycle
            a%successor(city) = (sum(p%fixed(1:2, 2*city)) - 2*city + 2)/2  ! the partner besides its own entrance
            a%source(a%successor(city)) = city
        end do
        a%is_tied(:) = a%source /= 0
        do city = 1, n
            if (halted(p)) return
            if (a%successor(city) == 0) call augment(p, n, city, a)
        end do
        successor = a%successor
        price = a%price
        call patch(p, n, a)
        city = 1
        do i = 1, n
            nodes(:, i) = [2*city - 1, 2*city]
            city = a%successor(city)
        end do
    end subroutine patched_assignment

    !> Give `start` a successor, moving others along the cheapest path to a city that has no source yet.
    pure subroutine augment(p, n, start, a)
        type(problem_t), intent(in) :: p
        integer, intent(in) :: n, start
        type(assignment_t), intent(inout) :: a
        integer(int64) :: base, rank, least
        integer :: from, to, j

        a%reach(:) = far
        a%settled(:) = a%is_tied
        from = start
        to = 0
        base = 0
        least = 0
        do while (from /= 0)
            least = huge(least)
            do j = 1, n
                if (a%settled(j)) cycle
                if (j /= from .and. base + p%table(j, from) - a%price(j) < a%reach(j)) then
                    a%reach(j) = base + p%table(j, from) - a%price(j)
                    a%via(j) = from
                end if
                rank = 2*a%reach(j) + min(a%source(j), 1)  ! on a tie, a free city ends the path
                if (rank < least) to = j
                least = min(least, rank)
            end do
            a%settled(to) = .true.
            from = a%source(to)
            if (from /= 0) base = a%reach(to) - p%table(to, from) + a%price(to)
        end do
        do j = 1, n
            if (a%settled(j) .and. .not. a%is_tied(j)) a%price(j) = a%price(j) + a%reach(j) - least/2
        end do
        do while (to /= 0)
            from = a%via(to)
            a%source(to) = from
            j = a%successor(from)
            a%successor(from) = to
            to = j
        end do
    end subroutine augment

    !> Join the smallest cycle to another, by the cheapest swap of two successors, until one is left.
    subroutine patch(p, n, a)
        type(problem_t), intent(in) :: p
        integer, intent(in) :: n
        type(assignment_t), intent(inout) :: a
        integer(int64) :: least, change
        integer :: small, i, j, pair(2)

        associate (cycle_of => a%via, sizes => a%source, next => a%successor, leg => a%reach)
            cycle_of = 0
            sizes = huge(n)
            do i = 1, n
                leg(i) = p%table(next(i), i)
                if (cycle_of(i) == 0) sizes(i) = 0
                j = i
                do while (cycle_of(j) == 0)
                    cycle_of(j) = i
                    sizes(i) = sizes(i) + 1
                    j = next(j)
                end do
            end do
            do while (minval(sizes) < n .and. .not. halted(p))
                small = minloc(sizes, 1)
                least = huge(least)
                pair = 0
                do i = 1, n
                    if (cycle_of(i) /= small .or. a%is_tied(next(i))) cycle
                    do j = 1, n
                        change = p%table(next(j), i) + p%table(next(i), j) - leg(i) - leg(j)
                        if (change >= least .or. cycle_of(j) == small .or. a%is_tied(next(j))) cycle
                        least = change
                        pair = [i, j]
                    end do
                end do
                i = pair(1)
                j = pair(2)
                pair = [next(j), next(i)]
                next(i) = pair(1)
                next(j) = pair(2)
                leg(i) = p%table(next(i), i)
                leg(j) = p%table(next(j), j)
                j = cycle_of(j)
                where (cycle_of == small) cycle_of = j
                sizes(j) = sizes(j) + sizes(small)
                sizes(small) = huge(n)
            end do
        end associate
    end subroutine patch

end module pyipt_assignment

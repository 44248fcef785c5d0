!> The difference of two tours A and B as AB-cycles: closed walks that use an edge of A and an edge of B
!> in turn. Giving A the B-edges of a cycle in place of its A-edges leaves two edges at every city.
module pyipt_ab_cycles
    use pyipt_kinds, only: int64
    use pyipt_distances, only: problem_t, distance
    use pyipt_links, only: beyond
    use pyipt_random, only: random_bits
    implicit none (type, external)
    private
    public :: cycles_t, allocate_cycles, find_cycles, swap_parents

    !> Cycle c is cities(start(c):start(c + 1) - 1). Its first edge, and every other one, belongs to A.
    type :: cycles_t
        integer :: count = 0
        integer, allocatable :: start(:), cities(:)
        integer(int64), allocatable :: gain(:)   !< the length of A's edges less that of B's
        integer, allocatable :: signature(:)     !< the same whenever this cycle is found
        integer, allocatable :: differing(:)     !< work: the cities at which the tours differ
        integer, allocatable :: unused(:, :, :)  !< work (2, 0:1, n): edges of A and B not yet walked, then zeros
        integer, allocatable :: path(:)          !< work: the walk so far
        integer(int64), allocatable :: lead(:)   !< work: up to each place, its last edge less the one before, and so on
        integer, allocatable :: visit(:, :)      !< work (0:1, n): a city's even and odd place in it, or -1
    end type cycles_t

contains

    pure subroutine allocate_cycles(n, c, status)
        integer, intent(in) :: n
        type(cycles_t), intent(out) :: c
        integer, intent(out) :: status

        allocate (c%start(n + 1), c%cities(2*n), c%gain(n), c%differing(n + 1), c%unused(2, 0:1, n), &
                  c%signature(n), c%path(0:2*n), c%lead(0:2*n), c%visit(0:1, n), stat=status)
        if (status == 0) c%visit(:, :) = -1
    end subroutine allocate_cycles

    !> Part all edges that only one of the tours has into AB-cycles. Where a walk has a choice, it draws.
    subroutine find_cycles(p, a, b, rng, c)
        type(problem_t), intent(in) :: p
        integer, intent(in) :: a(2, p%n), b(2, p%n)  !< as links
        integer(int64), intent(inout) :: rng(4)
        type(cycles_t), intent(inout) :: c
        integer :: count

        call mark_differences(p%n, a, b, c%differing, c%unused, count)
        call walk(p, c%differing(:count), rng, c%unused, c%path, c%lead, c%visit, &
                  c%count, c%start, c%cities, c%gain, c%signature)
    end subroutine find_cycles

    !> Branches on the tours would be unpredictable. So each city is written to the list, and the count
    !> moves on only if its links differ. Both are compared at once, as one word.
    pure subroutine mark_differences(n, a, b, differing, unused, count)
        integer, value :: n
        integer, intent(in) :: a(2, n), b(2, n)
        integer, intent(out) :: differing(n + 1), count
        integer, intent(inout) :: unused(2, 0:1, n)
        integer :: city, i

        count = 0
        !GCC$ unroll 4
        do city = 1, n
            differing(count + 1) = city
            count = count + merge(1, 0, transfer(a(:, city), 0_int64) /= transfer(b(:, city), 0_int64))
        end do
        do i = 1, count
            city = differing(i)
            unused(:, 0, city) = own_edges(a(1, city), a(2, city), b(1, city), b(2, city))
            unused(:, 1, city) = own_edges(b(1, city), b(2, city), a(1, city), a(2, city))
        end do
    end subroutine mark_differences

    !> Those of u and v that are neither x nor y, then zeros. A negated difference has its sign bit set.
    pure function own_edges(u, v, x, y) result(edges)
        integer, value :: u, v, x, y
        integer :: edges(2)

        u = iand(u, shifta(iand(-ieor(u, x), -ieor(u, y)), 31))
        v = iand(v, shifta(iand(-ieor(v, x), -ieor(v, y)), 31))
        edges = [max(u, v), min(u, v)]
    end function own_edges

    !> Walk from each differing city. A walk that comes back to a city after an even number of steps has
    !> closed a cycle, which is cut off. Each step must wait for the one before, so its length is worked out
    !> meanwhile at next to no cost.
    subroutine walk(p, differing, rng, unused, path, lead, visit, count, start, cities, gains, signatures)
        type(problem_t), intent(in) :: p
        integer, contiguous, intent(in) :: differing(:)
        integer(int64), intent(inout) :: rng(4)
        integer, intent(inout) :: unused(2, 0:1, p%n), path(0:2*p%n), visit(0:1, p%n)
        integer(int64), intent(out) :: lead(0:2*p%n), gains(p%n)
        integer, intent(out) :: count, start(p%n + 1), cities(2*p%n), signatures(p%n)
        integer(int64) :: bits, city_sum
        integer :: top, here, there, side, steps, before, i, d, filled

        count = 0
        filled = 0
        start(1) = 1
        steps = 0
        bits = 0
        lead(0) = 0
        do d = 1, size(differing)
            here = differing(d)
            if (unused(1, 0, here) == 0) cycle
            top = 0
            path(0) = here
            visit(0, here) = 0
            do while (unused(1, iand(top, 1), here) /= 0)
                side = iand(top, 1)
                if (iand(steps, 63) == 0) bits = random_bits(rng)
                there = unused(1 + min(unused(2, side, here), int(ibits(bits, iand(steps, 63), 1))), side, here)
                steps = steps + 1
                unused(:, side, here) = [beyond(unused(:, side, here), there), 0]
                unused(:, side, there) = [beyond(unused(:, side, there), here), 0]
                top = top + 1
                path(top) = there
                lead(top) = distance(p, here, there) - lead(top - 1)
                here = there
                before = visit(1 - side, here)
                if (before < 0) then
                    visit(1 - side, here) = top
                    cycle
                end if
                city_sum = 0
                do i = before + 1, top  ! the cycle is written from an even place, where an edge of A begins
                    visit(iand(i, 1), path(i)) = -1
                    cities(filled + i - before) = path(i - side)
                    city_sum = city_sum + path(i)
                end do
                visit(1 - side, here) = before
                filled = filled + top - before
                count = count + 1
                start(count + 1) = filled + 1
                gains(count) = (1 - 2*side)*(lead(top) - lead(before))
                signatures(count) = signature_of(gains(count), city_sum)
                top = before
            end do
            visit(0, here) = -1
        end do
    end subroutine walk

    !> 27 bits that tell a cycle from nearly all others, wherever its walk began.
    pure integer function signature_of(gain, city_sum) result(signature)
        integer(int64), value :: gain, city_sum
        integer(int64), parameter :: odd = 1327217885  ! 2**31 over the golden ratio, which scatters best
        integer(int64) :: mixed

        mixed = ibits(ieor(abs(gain), shiftr(abs(gain), 31)), 0, 31)*odd + city_sum
        mixed = ibits(ieor(mixed, shiftr(mixed, 31)), 0, 31)*odd
        signature = int(ibits(ieor(mixed, shiftr(mixed, 31)), 0, 27))
    end function signature_of

    !> Let A and B change roles: each cycle then starts one city later.
    pure subroutine swap_parents(c)
        type(cycles_t), intent(inout) :: c
        integer :: i, at, carried, held

        do i = 1, c%count
            c%gain(i) = -c%gain(i)
            carried = c%cities(c%start(i))
            do at = c%start(i + 1) - 1, c%start(i), -1
                held = c%cities(at)
                c%cities(at) = carried
                carried = held
            end do
        end do
    end subroutine swap_parents

end module pyipt_ab_cycles

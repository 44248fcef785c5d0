!> Subtour cuts to begin with: the sets of nodes that lie apart from the rest.
!>
!> Under Held and Karp's potentials, the components that arise in Kruskal's method are nearly the tight cuts of the
!> first programme, and the moat round each shows its dual value. Found by separation, they would take a dear round for
!> each level of their nesting.
module pyipt_moats
    use pyipt_kinds, only: int64, real64
    use pyipt_cuts, only: cut_list_t, open_list, begin_cut, add_set, end_cut
    use pyipt_distances, only: problem_t, distance
    use pyipt_memory, only: count_up
    use pyipt_relaxation, only: relaxation_t
    use pyipt_shrinking, only: list_members
    use pyipt_sorting, only: sort_by_key
    implicit none (type, external)
    private
    public :: first_cuts

    real(real64), parameter :: narrowest = 0.1_real64  ! of a moat, in the relaxation's unit; 0.01 to 0.1 are as good

contains

    !> The programme has its edges, and is yet to be loaded.
    subroutine first_cuts(p, r, status)
        type(problem_t), intent(in) :: p
        type(relaxation_t), intent(inout) :: r
        integer, intent(out) :: status
        type(cut_list_t) :: cuts
        integer(int64), allocatable :: costs(:), height(:)  ! the second: the cost of the edge that completed each set
        integer, allocatable :: ranking(:), parent(:), last(:), follower(:), sizes(:), members(:)
        integer :: roots(2), i, side, v, count

        allocate (costs(r%edges), height(p%n), source=0_int64, stat=status)
        if (status == 0) allocate (ranking(r%edges), parent(p%n), last(p%n), follower(p%n), sizes(p%n), members(p%n), &
                                   source=1, stat=status)
        if (status == 0) call open_list(p%n, r%words, cuts, status)
        if (status /= 0) return
        do i = 1, r%edges
            costs(i) = distance(p, r%ends(1, i), r%ends(2, i))
        end do
        call count_up(ranking)
        call count_up(parent)
        call count_up(last)
        call sort_by_key(costs, ranking)
        do i = 1, r%edges
            do side = 1, 2
                v = r%ends(side, ranking(i))
                do while (parent(v) /= v)
                    parent(v) = parent(parent(v))
                    v = parent(v)
                end do
                roots(side) = v
            end do
            if (roots(1) == roots(2)) cycle
            do side = 1, merge(1, 2, sizes(roots(1)) + sizes(roots(2)) == p%n)
                v = roots(side)
                if (min(sizes(v), p%n - sizes(v)) < 3 .or. costs(i) - height(v) < narrowest*r%unit) cycle
                count = 0
                call list_members(follower, v, sizes(v), members, count)
                call begin_cut(cuts, 0)
                call add_set(cuts, members(:count))
                call end_cut(cuts)
            end do
            parent(roots(2)) = roots(1)
            follower(last(roots(1))) = roots(2)
            last(roots(1)) = last(roots(2))
            sizes(roots(1)) = sizes(roots(1)) + sizes(roots(2))
            height(roots(1)) = costs(i)
        end do
        r%used = cuts%used
    end subroutine first_cuts

end module pyipt_moats

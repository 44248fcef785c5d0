!> The inverse of a basis, by a Gaussian elimination that keeps it sparse.
!>
!> A row or a column with one entry gives a pivot at once. Else it is the shortest column of a row with the fewest
!> entries, much as with Markowitz. A basic column goes by the number of its pivot's row.
module pyipt_factors
    use pyipt_kinds, only: int64, real64
    use pyipt_inverse, only: sparse_t, operations_t, inverse_t, make_room, add_operation, negligible
    use pyipt_memory, only: enlarge, count_up
    implicit none (type, external)
    private
    public :: factorise

    real(real64), parameter :: least_pivot = 0.1_real64  ! of the largest entry in its row; the customary value

    !> The part of the matrix that is still to be eliminated. A column that grows moves to the end of the entries.
    type :: rest_t
        type(sparse_t) :: columns
        integer, allocatable :: length(:)     !< of each column; 0 once it is done
        integer, allocatable :: count(:)      !< of each row's entries; 0 once it is done
        integer, allocatable :: head(:), next(:), column(:)  !< each row's chain of the columns that have been in it
        integer, allocatable :: singles(:)    !< a queue of rows, and of columns with a minus, that have one entry
        integer, allocatable :: slot(:)       !< work, all 0: by row, its entry in the column at hand
        integer, allocatable :: row_of(:)     !< each column's pivot, or 0
        integer, allocatable :: pivots(:)     !< those columns, in turn
        integer :: used = 0, links = 0, queued = 0, served = 0, done = 0
        type(operations_t) :: upper           !< the entries of the rows that are done, each from its column
    end type rest_t

contains

    !> The basis has unit columns in the rows where it is not 0 on entry, and the `chosen` columns of `a`.
    !> Those may be too few, too many or dependent. A row that gets none stays 0, and counts as a unit column too.
    pure subroutine factorise(a, chosen, basis, f, work, status)
        type(sparse_t), intent(in) :: a
        integer, contiguous, intent(in) :: chosen(:)
        integer, contiguous, intent(inout) :: basis(:)
        type(inverse_t), intent(inout) :: f
        integer(int64), intent(out) :: work  !< in visits to an entry
        integer, intent(out) :: status
        type(rest_t) :: r
        integer, allocatable :: rows(:)
        integer :: m, left, kept, fewest, limit, i

        work = 0
        m = size(basis)
        call load(a, chosen, basis, r, status)
        if (status == 0) allocate (rows(m), stat=status)
        if (status == 0) call enlarge(f%scale, m, status)
        if (status == 0) call enlarge(f%update%start, 2, status)
        if (status /= 0) return
        f%operations%count = 0
        f%scale(:m) = 1
        f%updates = 0
        f%update%start(1) = 1
        call count_up(rows)
        left = m
        limit = 1
        do while (left > 0)
            call take_singles(r, f, status)
            kept = 0
            fewest = huge(m)
            do i = 1, left
                if (status /= 0) return
                if (r%count(rows(i)) == 0) cycle
                if (r%count(rows(i)) <= limit) then
                    call eliminate(r, rows(i), best_column(r, rows(i)), f, status)
                else
                    kept = kept + 1
                    rows(kept) = rows(i)
                    fewest = min(fewest, r%count(rows(i)))
                end if
            end do
            left = kept
            limit = fewest
        end do
        if (status == 0) call substitute_back(r, f, status)
        do i = 1, r%done
            basis(r%row_of(r%pivots(i))) = chosen(r%pivots(i))
        end do
        work = r%used + m
    end subroutine factorise

    pure subroutine load(a, chosen, basis, r, status)
        type(sparse_t), intent(in) :: a
        integer, contiguous, intent(in) :: chosen(:), basis(:)
        type(rest_t), intent(out) :: r
        integer, intent(out) :: status
        integer :: m, j, at, room

        m = size(basis)
        room = 0
        do j = 1, size(chosen)
            room = room + 2*(a%start(chosen(j) + 1) - a%start(chosen(j)))
        end do
        allocate (r%columns%start(size(chosen)), r%columns%place(room), r%columns%value(room), r%next(room), &
                  r%column(room), r%singles(room + m), r%pivots(m), stat=status)
        if (status == 0) allocate (r%length(size(chosen)), r%row_of(size(chosen)), r%count(m), r%head(m), r%slot(m), &
                                   source=0, stat=status)
        if (status == 0) call make_room(r%upper, room, status)
        if (status /= 0) return
        do j = 1, size(chosen)
            r%columns%start(j) = r%used + 1
            do at = a%start(chosen(j)), a%start(chosen(j) + 1) - 1
                if (basis(a%place(at)) == 0) then
                    call append(r, j, a%place(at), a%value(at))
                else
                    call add_operation(r%upper, a%place(at), j, a%value(at))
                end if
            end do
            if (r%length(j) == 1) call push(r, -j)
        end do
        do j = 1, m
            if (r%count(j) == 1) call push(r, j)
        end do
    end subroutine load

    !> A new entry of the column that ends the entries.
    pure subroutine append(r, column, row, value)
        type(rest_t), intent(inout) :: r
        integer, value :: column, row
        real(real64), value :: value

        r%used = r%used + 1
        r%columns%place(r%used) = row
        r%columns%value(r%used) = value
        r%length(column) = r%length(column) + 1
        r%count(row) = r%count(row) + 1
        r%links = r%links + 1
        r%next(r%links) = r%head(row)
        r%column(r%links) = column
        r%head(row) = r%links
    end subroutine append

    !> If the queue is full, the search among the rows will find the pivot.
    pure subroutine push(r, single)
        type(rest_t), intent(inout) :: r
        integer, value :: single

        r%queued = min(r%queued + 1, size(r%singles))
        r%singles(r%queued) = single
    end subroutine push

    pure subroutine take_singles(r, f, status)
        type(rest_t), intent(inout) :: r
        type(inverse_t), intent(inout) :: f
        integer, intent(out) :: status
        integer :: single

        status = 0
        do while (r%served < r%queued .and. status == 0)
            r%served = r%served + 1
            single = r%singles(r%served)
            if (single > 0) then
                if (r%count(single) == 1) call eliminate(r, single, best_column(r, single), f, status)
            else if (r%length(-single) == 1) then
                call eliminate(r, r%columns%place(r%columns%start(-single)), -single, f, status)
            end if
        end do
    end subroutine take_singles

    !> Where a column has its entry in this row; 0 if it has none.
    pure integer function entry_at(r, row, column) result(found)
        type(rest_t), intent(in) :: r
        integer, value :: row, column

        do found = r%columns%start(column), r%columns%start(column) + r%length(column) - 1
            if (r%columns%place(found) == row) return
        end do
        found = 0
    end function entry_at

    !> The shortest column whose entry in this row is large enough to be a pivot.
    pure integer function best_column(r, row) result(best)
        type(rest_t), intent(in) :: r
        integer, value :: row
        real(real64) :: least, largest, own, chosen
        integer :: link, at, shortest

        least = 0
        do
            best = 0
            chosen = 0
            largest = 0
            shortest = huge(shortest)
            link = r%head(row)
            do while (link > 0)
                at = entry_at(r, row, r%column(link))
                if (at > 0) then
                    own = abs(r%columns%value(at))
                    largest = max(largest, own)
                    if (own >= least .and. r%length(r%column(link)) < shortest) then
                        best = r%column(link)
                        shortest = r%length(best)
                        chosen = own
                    end if
                end if
                link = r%next(link)
            end do
            least = least_pivot*largest
            if (.not. chosen < least) return
        end do
    end function best_column

    !> Take the pivot's row off the others, so that its column is left with the pivot alone.
    pure subroutine eliminate(r, row, column, f, status)
        type(rest_t), intent(inout) :: r
        integer, value :: row, column
        type(inverse_t), intent(inout) :: f
        integer, intent(out) :: status
        real(real64) :: inverse, own
        integer :: at, other, link, last, first

        status = 0
        if (.not. allocated(f%operations%to)) call make_room(f%operations, size(r%next), status)
        if (status /= 0) return
        if (f%operations%count + r%length(column) > size(f%operations%to)) &
            call make_room(f%operations, r%length(column), status)
        if (status == 0 .and. r%upper%count + r%count(row) > size(r%upper%to)) &
            call make_room(r%upper, r%count(row), status)
        if (status /= 0) return
        inverse = 1/r%columns%value(entry_at(r, row, column))
        f%scale(row) = inverse
        first = f%operations%count + 1
        do at = r%columns%start(column), r%columns%start(column) + r%length(column) - 1
            other = r%columns%place(at)
            if (other == row) cycle
            call add_operation(f%operations, other, row, inverse*r%columns%value(at))
            r%count(other) = r%count(other) - 1
            if (r%count(other) == 1) call push(r, other)
        end do
        r%length(column) = 0
        r%row_of(column) = row
        r%done = r%done + 1
        r%pivots(r%done) = column
        link = merge(r%head(row), 0, r%count(row) > 1)
        r%count(row) = 0
        do while (link > 0)
            other = r%column(link)
            link = r%next(link)
            at = entry_at(r, row, other)
            if (at == 0) cycle
            own = r%columns%value(at)
            call add_operation(r%upper, row, other, own)
            r%length(other) = r%length(other) - 1
            last = r%columns%start(other) + r%length(other)
            r%columns%place(at) = r%columns%place(last)
            r%columns%value(at) = r%columns%value(last)
            if (f%operations%count >= first) call subtract(r, other, own, f%operations, first, status)
            if (status /= 0) return
            if (r%length(other) == 1) call push(r, -other)
        end do
    end subroutine eliminate

    !> Apply the operations from the `first` on to a column that has `own` in their pivot's row.
    pure subroutine subtract(r, column, own, o, first, status)
        type(rest_t), intent(inout) :: r
        integer, value :: column, first
        real(real64), value :: own
        type(operations_t), intent(in) :: o
        integer, intent(out) :: status
        integer :: at, row, room

        room = r%used + r%length(column) + o%count - first + 1
        status = 0
        if (room > size(r%columns%place)) then
            call enlarge(r%columns%place, room, status)
            if (status == 0) call enlarge(r%columns%value, room, status)
            if (status == 0) call enlarge(r%next, room, status)
            if (status == 0) call enlarge(r%column, room, status)
            if (status /= 0) return
        end if
        associate (start => r%columns%start(column), place => r%columns%place, value => r%columns%value)
            do at = start, start + r%length(column) - 1
                r%used = r%used + 1
                place(r%used) = place(at)
                value(r%used) = value(at)
                r%slot(place(at)) = r%used
            end do
            start = r%used + 1 - r%length(column)
            do at = first, o%count
                row = o%to(at)
                if (r%slot(row) > 0) then
                    value(r%slot(row)) = value(r%slot(row)) - own*o%times(at)
                else
                    call append(r, column, row, -own*o%times(at))
                end if
            end do
            do at = r%used, start, -1
                row = place(at)
                r%slot(row) = 0
                if (abs(value(at)) >= 100*negligible) cycle
                place(at) = place(r%used)
                value(at) = value(r%used)
                r%used = r%used - 1
                r%length(column) = r%length(column) - 1
                r%count(row) = r%count(row) - 1
                if (r%count(row) == 1) call push(r, row)
            end do
        end associate
    end subroutine subtract

    !> Add the operations of the upper factor, column by column from the last. The scaling is put off until the end.
    pure subroutine substitute_back(r, f, status)
        type(rest_t), intent(inout) :: r
        type(inverse_t), intent(inout) :: f
        integer, intent(out) :: status
        integer :: k, column, at, row

        call make_room(f%operations, r%upper%count + 1, status)
        if (status /= 0) return
        associate (o => f%operations, filled => r%length)
            filled = 0
            do k = 1, r%upper%count
                filled(r%upper%from(k)) = filled(r%upper%from(k)) + 1
            end do
            do k = r%done, 1, -1
                at = o%count
                o%count = at + filled(r%pivots(k))
                filled(r%pivots(k)) = at
            end do
            do k = 1, r%upper%count
                column = r%upper%from(k)
                row = r%row_of(column)
                if (row == 0) cycle
                filled(column) = filled(column) + 1
                o%to(filled(column)) = r%upper%to(k)
                o%from(filled(column)) = row
                o%times(filled(column)) = r%upper%times(k)*f%scale(row)
            end do
        end associate
    end subroutine substitute_back

end module pyipt_factors

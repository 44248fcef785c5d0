!> A problem laid out in one DOUBLE PRECISION work array, since FORTRAN 77 has no structures.
!>
!> The array holds a header, the coordinates, the neighbours' distances, the neighbours, the (empty)
!> fixed edges and the table of distances, in that order, each in its own type.
module pyipt_workspace
    use, intrinsic :: iso_c_binding, only: c_f_pointer, c_loc
    use pyipt_kinds, only: int64, real64
    use pyipt_distances, only: problem_t, view_problem, tabulate, metric_matrix, metric_euclidean, form_of
    use pyipt_neighbours, only: find_neighbours, paper_list_length, paper_spread
    implicit none (type, external)
    private
    public :: words_needed, store_points, store_matrix, store_ranked, is_stored, stored_problem, cost_offset
    public :: words_to_rank, list_length

    integer, parameter :: header_words = 8
    integer, parameter :: at_mark = 1, at_size = 2, at_metric = 3
    integer, parameter :: at_table_size = 4, at_offset = 5, at_halt = 6, at_list_length = 7
    real(real64), parameter :: mark = 4667.1999_real64  ! tells a filled array from any other
    integer, parameter :: table_cities = 2000           ! up to here a table of all distances pays

contains

    pure integer(int64) function words_needed(n, with_table)
        integer, intent(in) :: n
        logical, intent(in) :: with_table
        integer(int64) :: starts(6)

        starts = layout(n, paper_list_length(n), merge(n, 0, with_table))
        words_needed = starts(6) - 1
    end function words_needed

    !> What `store_ranked` needs. Only a matrix cannot do without its table.
    pure integer(int64) function words_to_rank(w, ranks)
        real(real64), intent(in) :: w(header_words)
        integer, intent(in) :: ranks
        integer(int64) :: starts(6)
        integer :: n

        n = nint(w(at_size))
        starts = layout(n, ranks, merge(n, 0, w(at_metric) == metric_matrix))
        words_to_rank = starts(6) - 1
    end function words_to_rank

    !> Where each part begins, and the word after the last.
    pure function layout(n, ranks, table_size) result(starts)
        integer, intent(in) :: n, ranks, table_size
        integer(int64) :: starts(6), pairs

        pairs = int(ranks, int64)*n
        starts(1) = header_words + 1
        starts(2) = starts(1) + 3_int64*n
        starts(3) = starts(2) + pairs
        starts(4) = starts(3) + (pairs + 1)/2
        starts(5) = starts(4) + n
        starts(6) = starts(5) + max(1_int64, int(table_size, int64)**2)
    end function layout

    subroutine store_points(metric, x, y, w, status)
        integer, intent(in) :: metric
        real(real64), intent(in) :: x(:), y(:)
        real(real64), target, contiguous, intent(out) :: w(:)
        integer, intent(out) :: status
        type(problem_t) :: p, tabled

        call begin(size(x), metric, paper_list_length(size(x)), 0, w, p)
        p%xyz(1, :) = x
        p%xyz(2, :) = y
        p%xyz(3, :) = 0
        if (p%n <= table_cities .and. size(w, kind=int64) >= words_needed(p%n, .true.)) then
            w(at_table_size) = p%n
            tabled = stored_problem(w)
            call tabulate(p, tabled%table)
        end if
        call finish(w, paper_spread, status)
    end subroutine store_points

    !> The kernels get the distances less the smallest, as they do from Python.
    subroutine store_matrix(d, w, status)
        integer, intent(in) :: d(:, :)
        real(real64), target, contiguous, intent(out) :: w(:)
        integer, intent(out) :: status
        type(problem_t) :: p
        integer :: city

        call begin(size(d, 2), metric_matrix, paper_list_length(size(d, 2)), size(d, 2), w, p)
        p%table(:, :) = d
        do city = 1, p%n
            p%table(city, city) = d(1, p%n)
        end do
        w(at_offset) = real(minval(p%table), real64)
        p%table(:, :) = p%table - int(w(at_offset), int64)
        call finish(w, paper_spread, status)
    end subroutine store_matrix

    !> The problem of `w` once more in `v`, where each city lists just its `ranks` nearest.
    subroutine store_ranked(w, ranks, v, status)
        ! allow(assumed-size)
        real(real64), target, intent(in) :: w(*)
        integer, intent(in) :: ranks
        real(real64), target, contiguous, intent(out) :: v(:)
        integer, intent(out) :: status
        type(problem_t) :: original, p
        integer(int64) :: starts(6)
        integer :: table_size, city, i

        original = stored_problem(w)
        table_size = nint(w(at_table_size))
        starts = layout(original%n, ranks, table_size)
        if (size(v, kind=int64) < starts(6) - 1) table_size = 0
        call begin(original%n, original%metric, ranks, table_size, v, p)
        v(at_offset) = w(at_offset)
        do city = 1, p%n  ! entry by entry, since an assignment between pointers would take a temporary
            do i = 1, 3
                p%xyz(i, city) = original%xyz(i, city)
            end do
            do i = 1, table_size
                p%table(i, city) = original%table(i, city)
            end do
        end do
        call finish(v, 0, status)
    end subroutine store_ranked

    subroutine begin(n, metric, ranks, table_size, w, p)
        integer, intent(in) :: n, metric, ranks, table_size
        real(real64), target, contiguous, intent(out) :: w(:)
        type(problem_t), intent(out) :: p

        w(:header_words) = 0
        w(at_size) = n
        w(at_metric) = metric
        w(at_list_length) = ranks
        w(at_table_size) = table_size
        p = stored_problem(w)
        p%fixed(:, :) = 0
        p%halt = 0
    end subroutine begin

    subroutine finish(w, spread, status)
        real(real64), target, contiguous, intent(inout) :: w(:)
        integer, intent(in) :: spread
        integer, intent(out) :: status
        type(problem_t) :: p

        p = stored_problem(w)
        call find_neighbours(p, spread, p%near, p%near_cost, status)
        if (status == 0) w(at_mark) = mark
    end subroutine finish

    !> Whether `w` holds a problem of `n` cities.
    pure logical function is_stored(n, w)
        integer, intent(in) :: n
        real(real64), intent(in) :: w(header_words)
        is_stored = w(at_mark) == mark .and. w(at_size) == n
    end function is_stored

    !> What each distance has more than the kernels see.
    pure real(real64) function cost_offset(w)
        real(real64), intent(in) :: w(header_words)
        cost_offset = w(at_offset)
    end function cost_offset

    !> How many neighbours each city lists.
    pure integer function list_length(w)
        real(real64), intent(in) :: w(header_words)
        list_length = nint(w(at_list_length))
    end function list_length

    function stored_problem(w) result(p)
        ! allow(assumed-size)
        real(real64), target, intent(in) :: w(*)
        type(problem_t) :: p
        real(real64), pointer, contiguous :: xyz(:, :)
        integer(int64), pointer, contiguous :: table(:, :), near_cost(:, :)
        integer, pointer, contiguous :: fixed(:, :), near(:, :)
        integer, pointer :: halt
        integer(int64) :: starts(6)
        integer :: n, table_size, metric, plain

        n = nint(w(at_size))
        table_size = nint(w(at_table_size))
        starts = layout(n, list_length(w), table_size)
        call c_f_pointer(c_loc(w(at_halt)), halt)
        call c_f_pointer(c_loc(w(starts(1))), xyz, [3, n])
        call c_f_pointer(c_loc(w(starts(2))), near_cost, [list_length(w), n])
        call c_f_pointer(c_loc(w(starts(3))), near, [list_length(w), n])
        call c_f_pointer(c_loc(w(starts(4))), fixed, [2, n])
        call c_f_pointer(c_loc(w(starts(5))), table, [table_size, table_size])
        metric = nint(w(at_metric))
        plain = merge(n, 0, metric == metric_euclidean)  ! the cities lie in a plane
        p = view_problem(form_of(metric, 0, 0_int64, 0_int64, plain), xyz, table, fixed, near, near_cost, halt)
    end function stored_problem

end module pyipt_workspace

!> Cuts: inequalities that hold for every tour. All have one form, that of Letchford's domino-parity
!> inequalities (Math. Oper. Res. 25, 443 (2000)), which includes blossoms and combs.
!>
!> A domino splits the cities into three parts that are not empty: A, B and the rest. A cut has p dominoes and
!> a set H, the handle. An edge counts 1 for each domino that puts its ends in different parts. It counts 1
!> more if it lies in an odd number of these sets of edges: the border of H, and each domino's edges from A to B.
!>
!> A tour changes parts at least 3 times in each domino. And it counts an even number in all, since each edge's
!> count has the parity of the borders of H and of all the unions of A and B, and a tour crosses a border an
!> even number of times. So with p odd it counts at least 3p + 1. With p = 0 it counts at least 2, if H is
!> neither empty nor everything: that is a subtour cut.
!>
!> A cut is stored as words: their number, p, and then the sets H, A1, B1, A2, ... A set is the number of its
!> runs of consecutive cities, and the first and last city of each. Cities are numbered along a good tour,
!> so the runs are few.
module pyipt_cuts
    implicit none (type, external)
    private
    public :: cut_list_t, open_list, begin_cut, add_set, end_cut, after_set, set_size, paint, least_count, are_valid

    !> Cuts in the making. One that does not fit is dropped.
    type :: cut_list_t
        integer :: n = 0
        integer :: used = 0     !< words of complete cuts
        integer :: written = 0  !< with those of the cut at hand
        logical :: full = .false.
        integer, pointer, contiguous :: words(:) => null()
        integer, allocatable :: mark(:)  !< 0 between calls
    end type cut_list_t

contains

    subroutine open_list(n, words, list, status)
        integer, intent(in) :: n
        integer, target, contiguous, intent(inout) :: words(:)
        type(cut_list_t), intent(out) :: list
        integer, intent(out) :: status

        list%n = n
        list%words => words
        allocate (list%mark(0:n + 1), source=0, stat=status)
    end subroutine open_list

    subroutine begin_cut(list, dominoes)
        type(cut_list_t), intent(inout) :: list
        integer, intent(in) :: dominoes

        list%written = list%used
        call put(list, 0)
        call put(list, dominoes)
    end subroutine begin_cut

    subroutine put(list, word)
        type(cut_list_t), intent(inout) :: list
        integer, value :: word

        if (list%written == size(list%words)) list%full = .true.
        if (list%full) return
        list%written = list%written + 1
        list%words(list%written) = word
    end subroutine put

    !> The next set of the cut at hand. A handle is stored as its complement if that is smaller.
    subroutine add_set(list, cities)
        type(cut_list_t), intent(inout) :: list
        integer, contiguous, intent(in) :: cities(:)
        integer :: i, v, head, low, high, inside

        call put(list, 0)
        if (list%full) return
        head = list%written
        low = list%n + 1
        high = 0
        do i = 1, size(cities)
            list%mark(cities(i)) = 1
            low = min(low, cities(i))
            high = max(high, cities(i))
        end do
        inside = 1
        if (head == list%used + 3 .and. 2*size(cities) > list%n + 1 - list%mark(1)) then
            inside = 0
            low = 1
            high = list%n
        end if
        do v = low, high
            if (list%mark(v) /= inside) cycle
            if (v == low .or. list%mark(v - 1) /= inside) call put(list, v)
            if (v == high .or. list%mark(v + 1) /= inside) call put(list, v)
        end do
        list%mark(low:high) = 0
        list%words(head) = (list%written - head)/2
    end subroutine add_set

    subroutine end_cut(list)
        type(cut_list_t), intent(inout) :: list

        if (list%full) return
        list%words(list%used + 1) = list%written - list%used
        list%used = list%written
    end subroutine end_cut

    !> Whether each of the cuts is valid, given the number of its words.
    pure logical function are_valid(n, words, lengths)
        integer, intent(in) :: n
        integer, contiguous, intent(in) :: words(:), lengths(:)
        integer :: cut, used

        are_valid = .true.
        used = 0
        do cut = 1, size(lengths)
            if (.not. is_valid(n, words(used + 1:used + lengths(cut)))) are_valid = .false.
            used = used + lengths(cut)
        end do
    end function are_valid

    !> Whether these words, whatever they are, form one cut as described above, which then holds for every tour.
    pure logical function is_valid(n, cut)
        integer, intent(in) :: n
        integer, contiguous, intent(in) :: cut(:)
        integer :: domino, a, b

        is_valid = .false.
        if (.not. is_set(n, cut, 3)) return
        if (cut(1) /= size(cut) .or. cut(2) < 0) return
        if (cut(2) == 0 .and. (cut(3) == 0 .or. set_size(cut, 3) == n)) return
        if (cut(2) > 0 .and. .not. btest(cut(2), 0)) return
        b = 3
        do domino = 1, cut(2)
            a = after_set(cut, b)
            if (.not. is_set(n, cut, a)) return
            b = after_set(cut, a)
            if (.not. is_set(n, cut, b)) return
            if (min(cut(a), cut(b)) == 0 .or. set_size(cut, a) + set_size(cut, b) >= n) return
            if (overlap(cut, a, b)) return
        end do
        is_valid = after_set(cut, b) == size(cut) + 1
    end function is_valid

    !> Whether a whole set begins at the word `at`, whose runs ascend within 1 to `n` and do not touch.
    pure logical function is_set(n, words, at)
        integer, value :: n, at
        integer, contiguous, intent(in) :: words(:)
        integer :: run, least

        is_set = .false.
        if (at > size(words)) return
        if (words(at) < 0 .or. words(at) > (size(words) - at)/2) return
        least = 1
        do run = at + 1, at + 2*words(at), 2
            if (words(run) < least .or. words(run + 1) < words(run) .or. words(run + 1) > n) return
            least = words(run + 1) + 2
        end do
        is_set = .true.
    end function is_set

    !> Whether the sets at the words `a` and `b` share a city.
    pure logical function overlap(words, a, b)
        integer, contiguous, intent(in) :: words(:)
        integer, value :: a, b
        integer :: i, j

        i = a + 1
        j = b + 1
        overlap = .false.
        do while (i < after_set(words, a) .and. j < after_set(words, b) .and. .not. overlap)
            if (words(i + 1) < words(j)) then
                i = i + 2
            else if (words(j + 1) < words(i)) then
                j = j + 2
            else
                overlap = .true.
            end if
        end do
    end function overlap

    !> The least that a tour counts in a cut with so many dominoes.
    pure integer function least_count(dominoes)
        integer, value :: dominoes
        least_count = max(2, 3*dominoes + 1)
    end function least_count

    !> Where the set after the one at the word `at` begins.
    pure integer function after_set(words, at)
        integer, contiguous, intent(in) :: words(:)
        integer, value :: at
        after_set = at + 1 + 2*words(at)
    end function after_set

    pure integer function set_size(words, at) result(cities)
        integer, contiguous, intent(in) :: words(:)
        integer, value :: at
        integer :: run

        cities = 0
        do run = at + 1, at + 2*words(at), 2
            cities = cities + words(run + 1) - words(run) + 1
        end do
    end function set_size

    !> Give the cities of the set at the word `at` this colour.
    pure subroutine paint(words, at, colour, colours)
        integer, contiguous, intent(in) :: words(:)
        integer, value :: at, colour
        integer, contiguous, intent(inout) :: colours(:)
        integer :: run

        do run = at + 1, at + 2*words(at), 2
            colours(words(run):words(run + 1)) = colour
        end do
    end subroutine paint

end module pyipt_cuts

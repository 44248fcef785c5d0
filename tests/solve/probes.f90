!> The steps of the crossover one by one, for test_crossover.py. Costs come as a full symmetric table.
module probes
    use, intrinsic :: iso_c_binding, only: c_float, c_int, c_int64_t
    use pyipt_ab_cycles, only: find_cycles, swap_parents
    use pyipt_crossover, only: crossover_t, allocate_crossover
    use pyipt_distances, only: problem_t, view_problem, form_of, metric_matrix
    use pyipt_e_sets, only: find_contacts, choose_e_set
    use pyipt_edge_counts, only: count_tour, entropy_loss, tabulate_entropy, places, most_members
    use pyipt_joins, only: list_cheap_joins, listed_joins
    use pyipt_kinds, only: int64, real64
    use pyipt_links, only: link_up
    use pyipt_neighbours, only: find_neighbours
    use pyipt_offspring, only: conceive, assemble, adopt, take_back
    use pyipt_random, only: seed_generator
    implicit none (type, external)

    type(problem_t) :: p
    type(crossover_t) :: x
    integer(int64), allocatable, target :: table(:, :), near_cost(:, :)
    integer, allocatable, target :: near(:, :), fixed(:, :)
    real(real64), target :: xyz(1, 1)
    integer, target :: halt = 0
    integer, allocatable :: order(:), link(:, :), position(:), joins(:, :)
    integer(int64) :: rng(4)

contains

    !> Find the AB-cycles of two tours. If `swapped`, they are found for b and a, and then turned round.
    subroutine mate(n, costs, a, b, swapped, count, start, cities, gains) bind(c)
        integer(c_int), value :: n, swapped
        integer(c_int64_t), intent(in) :: costs(n, n)
        integer(c_int), intent(in) :: a(n), b(n)
        integer(c_int), intent(out) :: count, start(n + 1), cities(2*n)
        integer(c_int64_t), intent(out) :: gains(n)
        integer :: theirs(2, n), status, i

        table = costs
        near = reshape([(0, i=1, 12*n)], [12, n])
        near_cost = near
        fixed = near(:2, :)
        joins = near(:2, :listed_joins(n))
        link = fixed
        order = a
        position = a
        p = view_problem(form_of(metric_matrix, 0, 0_int64, 0_int64, 0), xyz, table, fixed, near, near_cost, halt)
        call find_neighbours(p, 0, near, near_cost, status)
        call allocate_crossover(n, x, status)
        call seed_generator(1_int64, 0_int64, rng)
        call link_up(n, b, theirs, position)
        call link_up(n, a, link, position)
        if (swapped == 0) call find_cycles(p, link, theirs, rng, x%cycles)
        if (swapped /= 0) call find_cycles(p, theirs, link, rng, x%cycles)
        if (swapped /= 0) call swap_parents(x%cycles)
        call list_cheap_joins(p, link, position, x%joins, joins)
        count = x%cycles%count
        start = x%cycles%start
        cities = x%cycles%cities
        gains = x%cycles%gain
    end subroutine mate

    !> The child of the last parents for this E-set, at any cost; and whether the parent can be restored.
    subroutine child_of(count, e_set, listed, subtours, gain, tour, restored) bind(c)
        integer(c_int), value :: count, listed
        integer(c_int), intent(in) :: e_set(count)
        integer(c_int), intent(out) :: subtours, tour(p%n), restored
        integer(c_int64_t), intent(out) :: gain
        integer :: own(2, p%n), places(p%n)

        own = link
        tour = order
        places = position
        call conceive(x%cycles, e_set, x%child)
        if (assemble(p, own, tour, places, -2_int64**40, p%n, joins(:, :listed*size(joins, 2)), x%child)) then
            subtours = x%child%segments%subtours
            call adopt(p%n, own, tour, places, x%child)
        else
            subtours = 0
        end if
        gain = x%child%gain
        call take_back(p%n, own, x%child)
        restored = merge(1, 0, all(own == link) .and. all(tour(places + 1) == order(position + 1)))
    end subroutine child_of

    subroutine fix_edges(count, ends, penalty) bind(c)
        integer(c_int), value :: count, penalty
        integer(c_int), intent(in) :: ends(2, count)
        integer :: i

        p%penalty = penalty
        do i = 1, count
            table(ends(1, i), ends(2, i)) = -penalty
            table(ends(2, i), ends(1, i)) = -penalty
        end do
    end subroutine fix_edges

    subroutine signatures_of_cycles(signatures) bind(c)
        integer(c_int), intent(out) :: signatures(x%cycles%count)
        signatures = x%cycles%signature(:x%cycles%count)
    end subroutine signatures_of_cycles

    !> After these outcomes, of cycles with these signatures: how often in 1000 times the first cycle is tried.
    integer(c_int) function tries_after(count, signatures, failed) bind(c)
        use pyipt_tabu, only: is_worth_trying, note_failure, note_success
        integer(c_int), value :: count
        integer(c_int), intent(in) :: signatures(count), failed(count)
        integer :: tabu(16), i

        tabu = 0
        do i = 1, count
            if (failed(i) == 1) call note_failure(tabu, signatures(i))
            if (failed(i) == 0) call note_success(tabu, signatures(i))
        end do
        tries_after = 0
        do i = 1, 1000
            if (is_worth_trying(tabu, signatures(1), rng)) tries_after = tries_after + 1
        end do
    end function tries_after

    subroutine e_set_round(centre, count, e_set) bind(c)
        integer(c_int), value :: centre
        integer(c_int), intent(out) :: count, e_set(p%n)

        call find_contacts(p%n, position, x%cycles, x%contacts)
        call choose_e_set(x%cycles, x%contacts, centre, rng, e_set, count)
    end subroutine e_set_round

    real(c_float) function loss_of(n, members, tours, edits, cut, joined) bind(c)
        integer(c_int), value :: n, members, edits
        integer(c_int), intent(in) :: tours(n, members), cut(2, edits), joined(2, edits)
        integer :: counts(places, n), links(2, n), positions(n), i
        real :: loss(-1:most_members)

        counts = 0
        do i = 1, members
            call link_up(n, tours(:, i), links, positions)
            call count_tour(n, links, 1, counts)
        end do
        loss = 0
        call tabulate_entropy(loss(:members))
        loss_of = entropy_loss(n, counts, loss, edits, cut, joined)
    end function loss_of

end module probes

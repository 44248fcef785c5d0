module pyipt_knobs
    implicit none
    double precision :: knob(30) = [1d0, 100d0, 4d0, 4d0, 1.3d0, 10d0, 50d0, 99d0, 0d0, 4d0, 1d0, spread(0d0, 1, 19)]
end module pyipt_knobs

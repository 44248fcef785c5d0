C     Reads a problem and two tours, and prints a line for each call of
C     the library: a name, INFO, the length and the tour.
      PROGRAM CALLS
      INTEGER NMAX, LW
      PARAMETER (NMAX = 90, LW = NMAX*NMAX + 52*NMAX + 9)
      INTEGER N, I, J, INFO, D(NMAX, NMAX), A(NMAX), B(NMAX), T(NMAX)
      INTEGER RNG(8), ZEROS(8), LOW(NMAX), LV
      DOUBLE PRECISION X(NMAX), Y(NMAX), W(LW), V(3*LW), L, LLOW, MEAN
      CHARACTER*8 METRIC
      DATA ZEROS /8*0/, W /LW*0D0/
      READ (*, *) N, METRIC, (A(I), I = 1, N), (B(I), I = 1, N)
      L = 0
      CALL IPTLEN(N, W, A, L, INFO)
      CALL SHOW('empty', INFO, L, N, A)
      IF (METRIC .EQ. 'EXPLICIT') THEN
        READ (*, *) ((D(I, J), I = 1, N), J = 1, N)
        CALL IPTMAT(N, D, NMAX, W, N*N, INFO)
        CALL SHOW('small', INFO, L, N, A)
        D(1, 2) = D(1, 2) + 1
        CALL IPTMAT(N, D, NMAX, W, LW, INFO)
        CALL SHOW('data', INFO, L, N, A)
        D(1, 2) = D(1, 2) - 1
        CALL IPTMAT(N, D, NMAX, W, N*N + 52*N + 9, INFO)
      ELSE
        READ (*, *) (X(I), Y(I), I = 1, N)
        CALL IPTXY(N, X, Y, METRIC, W, N, INFO)
        CALL SHOW('small', INFO, L, N, A)
        CALL IPTXY(N, X, Y, 'GEO', W, LW, INFO)
        CALL SHOW('data', INFO, L, N, A)
        CALL IPTXY(N, X, Y, METRIC, W, 52*N + 9, INFO)
      END IF
      CALL IPTLEN(N, W, A, L, INFO)
      CALL SHOW('length', INFO, L, N, A)
      CALL IPTMRG(N, W, A, B, T, L, INFO)
      CALL SHOW('ipt', INFO, L, N, T)
      CALL IPTLS(N, W, 'D', A, B, T, L, INFO)
      CALL SHOW('iptls', INFO, L, N, T)
      CALL IPTSED(7, 3, RNG)
      CALL IPTRND(N, W, RNG, T, L, INFO)
      CALL SHOW('random', INFO, L, N, T)
      CALL IPTOPT(N, W, 'c', T, L, INFO)
      CALL SHOW('search', INFO, L, N, T)
      CALL IPTHOT(N, W, 200D0, 9, RNG, T, L, INFO)
      CALL SHOW('heat', INFO, L, N, T)
      CALL IPTINT(1000, RNG, I, INFO)
      CALL SHOW('drawn', INFO, DBLE(I), N, T)
      LV = 3*70*N/2 + 4*N + 10
      IF (METRIC .EQ. 'EXPLICIT') LV = LV + N*N
      CALL IPTRNK(N, W, 70, V, LV, INFO)
      CALL IPTSWP(N, V, 150D0, 6, 40, RNG, T, L, LOW, LLOW, MEAN, INFO)
      CALL SHOW('last', INFO, L, N, T)
      CALL SHOW('lowest', INFO, LLOW, N, LOW)
      CALL SHOW('rank', INFO, 1D6*MEAN, N, T)
      CALL IPTINT(0, RNG, I, INFO)
      CALL SHOW('bound', INFO, L, N, T)
      CALL IPTRNK(N, W, N, V, 3*LW, INFO)
      CALL SHOW('ranks', INFO, L, N, T)
      CALL IPTRNK(N, W, 70, V, LV - 3, INFO)
      CALL SHOW('room', INFO, L, N, T)
      CALL IPTSWP(N, W, 150D0, 6, 40, RNG, T, L, LOW, LLOW, MEAN, INFO)
      CALL SHOW('reach', INFO, L, N, T)
      CALL IPTSWP(N, V, -1D0, 6, 40, RNG, T, L, LOW, LLOW, MEAN, INFO)
      CALL SHOW('frost', INFO, L, N, T)
      CALL IPTHOT(N, W, 200D0, 9, ZEROS, T, L, INFO)
      CALL SHOW('unseeded', INFO, L, N, T)
      CALL IPTHOT(N, W, -1D0, 9, RNG, T, L, INFO)
      CALL SHOW('cold', INFO, L, N, T)
      CALL IPTOPT(N, W, 'e', T, L, INFO)
      CALL SHOW('class', INFO, L, N, T)
      CALL IPTOPT(N - 1, W, 'a', T, L, INFO)
      CALL SHOW('size', INFO, L, N, T)
      B(1) = B(2)
      CALL IPTLS(N, W, 'a', A, B, T, L, INFO)
      CALL SHOW('repeated', INFO, L, N, T)
      A(1) = N + 1
      CALL IPTMRG(N, W, A, B, T, L, INFO)
      CALL SHOW('outside', INFO, L, N, T)
      END
C
      SUBROUTINE SHOW(NAME, INFO, L, N, T)
      CHARACTER*(*) NAME
      INTEGER INFO, N, T(N)
      DOUBLE PRECISION L
      WRITE (*, '(A, I4, I12, 90I4)') NAME, INFO, NINT(L), T
      END

C     Sets up a large problem, waits for a line of input while the test
C     caps its memory, and then prints the INFO of each routine.
      PROGRAM STARVE
      INTEGER N, LW
      PARAMETER (N = 200000, LW = 52*N + 9)
      DOUBLE PRECISION X(N), Y(N), W(LW), V(LW), LENGTH, LOW, MEAN
      INTEGER A(N), B(N), TOUR(N), RNG(8), INFO(8), I
      SAVE
      DO I = 1, N
         X(I) = MOD(I, 500)
         Y(I) = I/500
         A(I) = N + 1 - I
         TOUR(I) = A(I)
      END DO
      LENGTH = -1
      CALL IPTSED(1, 0, RNG)
      CALL IPTXY(N, X, Y, 'EUC_2D', W, LW, INFO(1))
      PRINT *, INFO(1)
      READ *
      CALL IPTRND(N, W, RNG, TOUR, LENGTH, INFO(1))
      CALL IPTOPT(N, W, 'A', TOUR, LENGTH, INFO(2))
      CALL IPTMRG(N, W, A, A, TOUR, LENGTH, INFO(3))
      CALL IPTLS(N, W, 'A', A, A, TOUR, LENGTH, INFO(4))
      CALL IPTHOT(N, W, 1D0, 5, RNG, TOUR, LENGTH, INFO(5))
      CALL IPTSWP(N, W, 1D0, 1, 5, RNG, TOUR, LENGTH, B, LOW, MEAN,
     &            INFO(6))
      CALL IPTRNK(N, W, 5, V, LW, INFO(7))
      CALL IPTXY(N, X, Y, 'EUC_2D', W, LW, INFO(8))
      PRINT *, INFO, ALL(TOUR .EQ. A) .AND. LENGTH .LT. 0
      END

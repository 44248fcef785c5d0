C     Simulated annealing with the adaptive schedule and the pruning of
C     Section IV.A of the paper, in FORTRAN 77, on the routines of
C     libipt77. For the same seed it gives the same tour as
C     pyipt.anneal.
C
C     Standard input: a line of settings, then a TSPLIB file with
C     coordinates in the plane. The settings are the seed, and pyipt's
C     sweeps, runs, pruning (0 for none), temperature (0 for the
C     default), cooling and patience. Those left out keep their
C     defaults.
C
C         (echo "1 100 1"; cat att532.tsp) | ./anneal
C
C     The tour goes to standard output. Standard error gets a line after
C     each temperature.
C
      PROGRAM ANNEAL
      INTEGER NMAX, LW, LV
      PARAMETER (NMAX = 20000, LW = 4200000, LV = 12100000)
      INTEGER TOUR(NMAX), BEST(NMAX), N, SEED, RUNS, RUN, LISTED
      INTEGER SWEEPS, PATNCE, IOS, INFO
      DOUBLE PRECISION W(LW), V(LV), L, LBEST, PRUNE, HOTTST, COOL
      CHARACTER*200 LINE
      COMMON /SCHED/ PRUNE, HOTTST, COOL, SWEEPS, PATNCE
      SAVE TOUR, BEST, W, V
      DATA SEED, RUNS, LBEST /-1, 1, 1D300/
C
      SWEEPS = 100
      PRUNE = 2.5D0
      HOTTST = 0
      COOL = 0.9D0
      PATNCE = 10
      CALL FIRST(LINE)
      READ (LINE, *, IOSTAT = IOS) SEED, SWEEPS, RUNS, PRUNE, HOTTST,
     &  COOL, PATNCE
      IF (IOS .NE. 0 .OR. SEED .LT. 0) THEN
        CALL FAIL('THE FIRST LINE MUST BEGIN: SEED SWEEPS RUNS')
      END IF
      IF (MIN(SWEEPS, RUNS, PATNCE) .LT. 1) THEN
        CALL FAIL('SWEEPS, RUNS AND PATIENCE MUST BE AT LEAST 1')
      END IF
      IF (.NOT. (COOL .GT. 0 .AND. COOL .LT. 1)) THEN
        CALL FAIL('THE COOLING MUST LIE BETWEEN 0 AND 1')
      END IF
      IF (.NOT. (PRUNE .GE. 0 .AND. HOTTST .GE. 0 .AND.
     &           PRUNE + HOTTST .LT. 1D300)) THEN
        CALL FAIL('A SETTING IS NEGATIVE OR NOT FINITE')
      END IF
      CALL SETUP(N, W, LW)
C
C     Pruning ranks all neighbours, as far as 8 million pairs allow.
C     Long lists take quadratic time, so many cities get short ones.
      IF (PRUNE .GT. 0) THEN
        LISTED = 8000000/N
        IF (LISTED .LE. 500) LISTED = 24
        LISTED = MIN(LISTED, N - 1)
        CALL IPTRNK(N, W, LISTED, V, LV, INFO)
        CALL CHECK(INFO, 'LV IS TOO SMALL')
      END IF
C
      WRITE (0, '(A5, A18, 2A16, 2A9, A12)') 'RUN', 'TEMPERATURE',
     &  'BEST', 'LAST', 'SWEEPS', 'REACH', 'MEAN_RANK'
      DO 10 RUN = 1, RUNS
        IF (PRUNE .GT. 0) THEN
          CALL ONCE(N, V, LISTED, SEED, RUN, TOUR, L)
        ELSE
          CALL ONCE(N, W, 0, SEED, RUN, TOUR, L)
        END IF
        IF (L .LT. LBEST) THEN
          CALL COPY(N, TOUR, BEST)
          LBEST = L
        END IF
   10 CONTINUE
      CALL RESULT(N, BEST, LBEST)
      END
C
C     One run, with its own random stream. Its first trials reach LISTED
C     neighbours; with 0, all its trials reach all cities.
      SUBROUTINE ONCE(N, W, LISTED, SEED, RUN, BEST, LBEST)
      INTEGER NMAX
      PARAMETER (NMAX = 20000)
      INTEGER N, LISTED, SEED, RUN, BEST(N), TOUR(NMAX), LOW(NMAX)
      INTEGER RNG(8), SWEEPS, PATNCE, IDLE, MADE, RANKS, INFO
      DOUBLE PRECISION W(*), LBEST, L, LLOW, TEMP, MEAN, REACH
      DOUBLE PRECISION PRUNE, HOTTST, COOL
      COMMON /SCHED/ PRUNE, HOTTST, COOL, SWEEPS, PATNCE
      SAVE TOUR, LOW
      CALL IPTSED(SEED, RUN - 1, RNG)
      TEMP = HOTTST
      IF (TEMP .EQ. 0) THEN
        CALL SEARCH(N, W, 'A', RNG, TOUR, L, TEMP)
        TEMP = TEMP/10
      END IF
      CALL IPTRND(N, W, RNG, TOUR, LBEST, INFO)
      CALL CHECK(INFO, 'IPTRND REFUSED AN ARGUMENT')
      CALL COPY(N, TOUR, BEST)
      REACH = LISTED
C
C     IDLE counts the temperatures since the last improvement. The
C     temperature stays while a series of sweeps improves the best tour.
      IDLE = 0
   10 IDLE = IDLE + 1
      MADE = 0
   20 RANKS = INT(REACH)
      IF (RANKS .LT. REACH) RANKS = RANKS + 1
      CALL IPTSWP(N, W, TEMP, SWEEPS, RANKS, RNG, TOUR, L, LOW, LLOW,
     &            MEAN, INFO)
      CALL CHECK(INFO, 'IPTSWP REFUSED AN ARGUMENT')
      MADE = MADE + SWEEPS
C     A series without any modification leaves the reach as it was.
      IF (MEAN .GT. 0) REACH = MIN(DBLE(LISTED), PRUNE*MEAN)
      IF (LLOW .LT. LBEST) THEN
        CALL COPY(N, LOW, BEST)
        LBEST = LLOW
        IDLE = 0
        GO TO 20
      END IF
      WRITE (0, '(I5, 1P, E18.9, 0P, 2F16.0, 2I9, F12.4)') RUN, TEMP,
     &  LBEST, L, MADE, RANKS, MEAN
      TEMP = TEMP*COOL
      IF (IDLE .LT. PATNCE) GO TO 10
      CALL IPTOPT(N, W, 'A', BEST, LBEST, INFO)
      CALL CHECK(INFO, 'IPTOPT REFUSED AN ARGUMENT')
      END
C
      INCLUDE 'callers.inc'

C     Multi-start local search with IPTLS (Section III.A of the paper)
C     in FORTRAN 77, on the routines of libipt77. For the same seed it
C     gives the same tour as pyipt.multistart.
C
C     Standard input: a line with the seed, K, NA and the move class in
C     quotes, then a TSPLIB file with coordinates in the plane:
C
C         (echo "1 50 1 'd'"; cat att532.tsp) | ./multistart
C
      PROGRAM MULTI
      INTEGER NMAX, NAMAX, LW
      PARAMETER (NMAX = 20000, NAMAX = 30, LW = 4200000)
      INTEGER ARCHIV(NMAX, NAMAX), TOUR(NMAX), RNG(8)
      INTEGER SEED, K, NA, N, I, J, BEST, INFO
      DOUBLE PRECISION X(NMAX), Y(NMAX), W(LW), LENGTH(NAMAX), L
      CHARACTER*1 MOVES
      CHARACTER*80 METRIC
      LOGICAL BETTER, IMPROV
      SAVE ARCHIV, TOUR, X, Y, W
C
      READ (*, *) SEED, K, NA, MOVES
      IF (NA .LT. 1 .OR. NA .GT. MIN(K, NAMAX)) THEN
        CALL FAIL('NA MUST BE FROM 1 TO K, AND AT MOST 30')
      END IF
      CALL TSPLIB(NMAX, N, X, Y, METRIC)
      CALL IPTXY(N, X, Y, METRIC, W, LW, INFO)
      IF (INFO .NE. 0) CALL FAIL('BAD CITIES, OR AN UNKNOWN METRIC')
C
C     Each search has its own random stream, numbered from 0. The first
C     NA fill the archive; each later one is merged with the states of
C     the archive in turn, until one of them is improved.
      BEST = 1
      DO 20 I = 1, K
        CALL IPTSED(SEED, I - 1, RNG)
        CALL IPTRND(N, W, RNG, TOUR, L, INFO)
        CALL IPTOPT(N, W, MOVES, TOUR, L, INFO)
        IF (INFO .NE. 0) CALL FAIL('UNKNOWN MOVE CLASS')
        IF (I .LE. NA) THEN
          CALL COPY(N, TOUR, ARCHIV(1, I))
          LENGTH(I) = L
        ELSE
          DO 10 J = 1, NA
            BETTER = IMPROV(N, W, MOVES, ARCHIV(1, J), LENGTH(J), TOUR)
            IF (BETTER) GO TO 15
   10     CONTINUE
        END IF
   15   CALL RECORD(MIN(I, NA), LENGTH, BEST)
   20 CONTINUE
C
C     IPTLS on all pairs; the output replaces the better of the two.
      DO 40 I = 1, NA - 1
        DO 30 J = I + 1, NA
          IF (LENGTH(I) .LE. LENGTH(J)) THEN
            BETTER = IMPROV(N, W, MOVES, ARCHIV(1, I), LENGTH(I),
     &                      ARCHIV(1, J))
          ELSE
            BETTER = IMPROV(N, W, MOVES, ARCHIV(1, J), LENGTH(J),
     &                      ARCHIV(1, I))
          END IF
          CALL RECORD(NA, LENGTH, BEST)
   30   CONTINUE
   40 CONTINUE
C
      WRITE (*, '(A, F18.0)') ' LENGTH =', LENGTH(BEST)
      WRITE (*, '(12I6)') (ARCHIV(I, BEST), I = 1, N)
      END
C
C     Whether IPTLS with OTHER gives a shorter tour, which then replaces
C     TOUR and LENGTH.
      LOGICAL FUNCTION IMPROV(N, W, MOVES, TOUR, LENGTH, OTHER)
      INTEGER NMAX
      PARAMETER (NMAX = 20000)
      INTEGER N, TOUR(N), OTHER(N), MERGED(NMAX), INFO
      DOUBLE PRECISION W(*), LENGTH, L
      CHARACTER*1 MOVES
      SAVE MERGED
      CALL IPTLS(N, W, MOVES, TOUR, OTHER, MERGED, L, INFO)
      IMPROV = L .LT. LENGTH
      IF (IMPROV) THEN
        CALL COPY(N, MERGED, TOUR)
        LENGTH = L
      END IF
      END
C
C     Keep BEST on the state that reached the shortest length first.
      SUBROUTINE RECORD(NA, LENGTH, BEST)
      INTEGER NA, BEST, J
      DOUBLE PRECISION LENGTH(NA)
      DO 10 J = 1, NA
        IF (LENGTH(J) .LT. LENGTH(BEST)) BEST = J
   10 CONTINUE
      END
C
      SUBROUTINE COPY(N, FROM, TO)
      INTEGER N, FROM(N), TO(N), I
      DO 10 I = 1, N
        TO(I) = FROM(I)
   10 CONTINUE
      END
C
C     Read a TSPLIB file's size, metric and coordinates.
      SUBROUTINE TSPLIB(NMAX, N, X, Y, METRIC)
      INTEGER NMAX, N, I, CITY, AT
      DOUBLE PRECISION X(NMAX), Y(NMAX)
      CHARACTER*80 METRIC, LINE
      N = 0
      METRIC = ' '
   10 READ (*, '(A)', END = 40) LINE
      AT = INDEX(LINE, ':')
   20 AT = AT + 1
      IF (AT .LT. 60 .AND. LINE(AT:AT) .EQ. ' ') GO TO 20
      IF (LINE(:9) .EQ. 'DIMENSION') READ (LINE(AT:), '(BN, I20)') N
      IF (LINE(:16) .EQ. 'EDGE_WEIGHT_TYPE') METRIC = LINE(AT:)
      IF (LINE(:11) .EQ. 'FIXED_EDGES') CALL FAIL('NO FIXED EDGES')
      IF (LINE(:18) .NE. 'NODE_COORD_SECTION') GO TO 10
      IF (N .GT. NMAX) CALL FAIL('THERE ARE MORE CITIES THAN NMAX')
      DO 30 I = 1, N
        READ (*, *, END = 40) CITY, X(I), Y(I)
        IF (CITY .NE. I) CALL FAIL('THE CITIES ARE NOT IN ORDER')
   30 CONTINUE
      RETURN
   40 CALL FAIL('THE INPUT ENDS BEFORE ALL COORDINATES ARE READ')
      END
C
C     Most compilers make the number after STOP the exit status.
      SUBROUTINE FAIL(TEXT)
      CHARACTER*(*) TEXT
      WRITE (*, *) TEXT
      STOP 2
      END

C     Input, output and small helpers of the three programs here.
C
C     The first line of the input, closed by a slash, so that a
C     list-directed READ leaves alone the settings that it omits.
      SUBROUTINE FIRST(LINE)
      CHARACTER*(*) LINE
      READ (*, '(A)', END = 10) LINE
      LINE(LEN(LINE):) = '/'
      RETURN
   10 CALL FAIL('THE INPUT IS EMPTY')
      END
C
C     Read the TSPLIB file that follows, and set up W for its N cities.
      SUBROUTINE SETUP(N, W, LW)
      INTEGER NMAX
      PARAMETER (NMAX = 20000)
      INTEGER N, LW, INFO
      DOUBLE PRECISION W(LW), X(NMAX), Y(NMAX)
      CHARACTER*80 METRIC
      SAVE X, Y
      CALL TSPLIB(NMAX, N, X, Y, METRIC)
      CALL IPTXY(N, X, Y, METRIC, W, LW, INFO)
      CALL CHECK(INFO, 'BAD CITIES, OR AN UNKNOWN METRIC')
      END
C
C     A local search from a random tour. GAIN is the length that it
C     takes off, divided by N: the scale of the first temperatures.
      SUBROUTINE SEARCH(N, W, MOVES, RNG, TOUR, LENGTH, GAIN)
      INTEGER N, RNG(8), TOUR(N), INFO
      DOUBLE PRECISION W(*), LENGTH, GAIN, RANDOM
      CHARACTER*(*) MOVES
      CALL IPTRND(N, W, RNG, TOUR, RANDOM, INFO)
      CALL CHECK(INFO, 'IPTRND REFUSED AN ARGUMENT')
      CALL IPTOPT(N, W, MOVES, TOUR, LENGTH, INFO)
      CALL CHECK(INFO, 'UNKNOWN MOVE CLASS')
      GAIN = (RANDOM - LENGTH)/N
      END
C
C     Print the result in a form that pyipt compare reads.
      SUBROUTINE RESULT(N, TOUR, LENGTH)
      INTEGER N, TOUR(N)
      DOUBLE PRECISION LENGTH
      WRITE (*, '(A, F18.0)') ' LENGTH =', LENGTH
      WRITE (*, '(12I6)') TOUR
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
C     Stop if a routine of the library failed; TEXT says why it would
C     have refused an argument.
      SUBROUTINE CHECK(INFO, TEXT)
      INTEGER INFO
      CHARACTER*(*) TEXT
      IF (INFO .GT. 0) CALL FAIL('OUT OF MEMORY')
      IF (INFO .LT. 0) CALL FAIL(TEXT)
      END
C
C     Most compilers make the number after STOP the exit status.
      SUBROUTINE FAIL(TEXT)
      CHARACTER*(*) TEXT
      WRITE (*, *) TEXT
      STOP 2
      END

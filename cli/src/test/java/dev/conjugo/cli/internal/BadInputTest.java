package dev.conjugo.cli.internal;

import static dev.conjugo.cli.internal.Run.conjugo;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BadInputTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          ""                                                    | Usage
          slove                                                 | 'solve'?
          solve                                                 | --formula
          solve ext-rosenbrok -n 4                              | 'ext-rosenbrock'?
          solve ext-rosenbrock                                  | with -n
          solve ext-rosenbrock -n 5                             | even n
          solve torsion -n 1e5                                  | try n = 99856
          solve qf1 -n 0                                        | less than 1
          solve qf1 -n 2.5                                      | not a whole number
          solve qf1 -n 1e-999999999                             | less than 1
          solve qf1 -n 1e10                                     | above the limit
          solve qf1 -n many                                     | not a number
          solve qf1 -n 1e9 --method lbfgs --history 100         | -Xmx
          solve qf1 -n 1e6 --method bfgs                        | limited
          solve qf1 -n 4 extra                                  | 'extra'
          solve qf1 -n 4 --metod pkt                            | '--method'?
          solve qf1 -n 4 --method ccmob                         | 'ccomb'?
          solve qf1 -n 4 --method                               | --method
          solve qf1 -n 4 --line-search wolf                     | 'wolfe'?
          solve qf1 -n 4 --preset kaeol                         | 'kaelo'?
          solve qf1 -n 4 --method pkt --search-param sigma=7    | sigma
          solve qf1 -n 4 --method pkt --method-param t=1        | 't'
          solve qf1 -n 4 --method lbfgs --history 3 --dense     | Choose one
          solve qf1 -n 4 --backend smid                         | simd
          solve qf1 -n 4 --threads 0                            | --threads
          solve qf1 -n 4 --norm 1                               | inf, 2
          solve qf1 -n 4 --tolerance NaN                        | not a number
          solve qf1 -n 4 --tolerance -1                         | at least 0
          solve qf1 -n 4 --time-limit -1                        | negative
          solve qf1 -n 4 --max-iterations 1e-999999999          | not a whole number
          solve qf1 -n 4 --start missing.npy                    | no such file
          solve qf1 -n 4 --start 1/j                            | --start
          solve qf1 -n 4 --output no/such/x.npy                 | cannot write
          solve qf1 -n 4 --report no/such/r.html                | cannot write
          solve qf1 -n 4 --checkpoint no/such/state             | cannot write
          solve qf1 -n 4 --checkpoint-every 5                   | needs --checkpoint
          solve qf1 -n 4 --resume missing.state                 | missing.state
          solve qf1 -n 4 --output same.csv --report same.csv    | named twice
          solve qf1 -n 4 --formula x[1]^2                       | not both
          solve missing.formula -n 4                            | no such file
          solve x[1]^2 -n 4                                     | Put --formula
          solve -n 4 --formula sum(i=1..n:x[i]*)                | ^
          solve -n 4 --formula sum(i=1..n:epx(x[i]))            | 'exp'?
          solve -n 4 --formula sum(i=1..n:x[i+1]^2)             | i = 4
          solve -n 4 --formula w*x[1]^2                         | --set w=VALUE
          solve --formula y[1]*x[1]^2                           | --data y=FILE
          solve -n 4 --formula rate*x[1]^2 --set rat=1          | 'rate'?
          solve -n 4 --formula w*x[1]^2 --set w                 | '='
          solve -n 4 --formula w*x[1]^2 --set w=1,5             | not a number
          solve -n 4 --formula w*x[1]^2 --set w=1 --set w=2     | twice
          solve -n 4 --formula y[1]*x[1]^2 --data y=missing.csv | no such file
          explain ext-powell -n 6                               | multiple of 4
          list                                                  | TOPIC
          list method                                           | 'methods'?
          list methods pkk                                      | 'pkt'?
          selftest --backend tpu                                | cuda
          bundle conjugo.zip                                    | .tar.gz
          bundle                                                | FILE.tar.gz
          bench -f 1                                            | checkout
          """)
  void getsStatusTwoAndItsCause(String line, String cause) {
    conjugo(line).assertRefused(cause);
  }
}

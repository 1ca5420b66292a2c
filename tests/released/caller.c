/* A user's program, with the declarations of release 0.1.0. It is valid as C and as C++. */
#include <stdio.h>
#include "q2deg.h"

int main(void) {
    double (*const one)(double) = q2deg_y_tilde_1;
    double (*const two)(double, double) = q2deg_y_tilde_2;
    double (*const three[])(double, double, double) = {q2deg_y_tilde, q2deg_e_1};
    double (*const four)(double, double, double, double) = q2deg_e_2;
    printf("%.17e %.17e %.17e %.17e %.17e\n", three[0](0.75, 0.25, 1e-9), one(3.0), two(0.1, 1e4),
           three[1](1.1, 1.8, 1.0), four(1.1, 1.8, 0.25, 1.5));
    return 0;
}

/* Plain C loops, the yardsticks for the compiled ones: Algorithm 1, or with -DEDITED the edit of it in
   simulator.py, which has momentum, a cap on the duals, and a pace that follows the budget. */
#include <stdint.h>

void run(int64_t horizon, int64_t actions, int64_t resources, const int64_t *restrict sequence,
         const double *restrict rewards, const double *restrict consumption, double rho, double eta,
         double *restrict figures)
{
    double duals[resources], budgets[resources], momentum[resources];
    double reward = 0, opt_adv = 0, max_norm = 0, min_budget = rho * horizon, lowest = min_budget;
    int64_t forced_rounds = 0;
    for (int64_t i = 0; i < resources; i++) {
        duals[i] = momentum[i] = 0;
        budgets[i] = rho * horizon;
    }
    for (int64_t t = 0; t < horizon; t++) {
        const double *f = rewards + sequence[t] * actions;
        const double *b = consumption + sequence[t] * actions * resources;
        int forced = lowest < 1;
        int64_t choice = 0;
        double top = -1e300, richest = 0, norm = 0;
        for (int64_t k = 0; k < actions; k++) {
            double score = f[k];
            for (int64_t i = 0; i < resources; i++)
                score -= duals[i] * b[k * resources + i];
            if (score > top) {
                top = score;
                choice = k;
            }
            richest = f[k] > richest ? f[k] : richest;
        }
        if (forced)
            choice = 0;
        lowest = 1e300;
        for (int64_t i = 0; i < resources; i++) {
            double used = b[choice * resources + i];
            if (!forced) {
#ifdef EDITED
                momentum[i] = momentum[i] / 2 + used - budgets[i] / (horizon - t);
                double moved = duals[i] + eta * momentum[i];
                moved = moved < 2 ? moved : 2;
#else
                double moved = duals[i] + eta * (used - rho);
#endif
                duals[i] = moved > 0 ? moved : 0;
            }
            budgets[i] -= used;
            lowest = budgets[i] < lowest ? budgets[i] : lowest;
            norm += duals[i];
        }
        reward += f[choice];
        opt_adv += richest;
        forced_rounds += forced;
        max_norm = norm > max_norm ? norm : max_norm;
        min_budget = lowest < min_budget ? lowest : min_budget;
    }
    figures[0] = reward;
    figures[1] = forced_rounds;
    figures[2] = max_norm;
    figures[3] = min_budget;
    figures[4] = opt_adv;
}

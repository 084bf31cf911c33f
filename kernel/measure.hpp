// The metrics of similarity. Each is computed exactly as docs/similarity.md writes it.
#pragma once

#include <algorithm>
#include <cmath>

#include "basics.hpp"

namespace orthoset {

enum class Metric { jaccard, dice, cosine, containment, tversky, shared, hamming, surplus };

struct Measure {
    Metric metric = Metric::jaccard;
    double alpha = 0, beta = 0, threshold = 0;

    // Higher is better, so a distance is negated. With `shared` fixed, no score rises with `row`: all pruning
    // rests on that alone.
    double score(size_t shared, size_t query, size_t row) const {
        const double c = static_cast<i64>(shared), q = static_cast<i64>(query), r = static_cast<i64>(row);
        if (metric == Metric::hamming) return 2 * c - q - r;
        // The row's ones outside the query. Users never name it.
        if (metric == Metric::surplus) return c - r;
        if (shared == 0) return 0;
        switch (metric) {
            case Metric::jaccard:
                return c / (q + r - c);
            case Metric::dice:
                return 2 * c / (q + r);
            case Metric::cosine:
                return c / std::sqrt(q * r);
            case Metric::containment:
                return c / q;
            case Metric::tversky:
                return c / (c + alpha * (q - c) + beta * (r - c));
            default:
                return c;
        }
    }

    double least_score() const { return metric == Metric::hamming ? -threshold : threshold; }
};

}  // namespace orthoset

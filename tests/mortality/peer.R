# Works the component model and the calibration from their definitions, on kinds.csv, and stops if one of spehr's
# results in the same folder differs.
data <- read.csv("kinds.csv")
sexes <- c(male = "male", female = "female")
by_site <- function(column, of) matrix(data[data$sex == of, column], 19)
own <- function(file, of) subset(read.csv(file), sex == of)
agree <- function(ours, theirs) stopifnot(length(unlist(ours)) == length(theirs), abs(unlist(ours) - c(theirs)) < 1e-6)
n <- c(1, 4, rep(5, 16))
dying <- function(m, a) n * m / (1 + (n - a) * m)
survivors <- function(q) cumprod(c(1, 1 - q))
e0 <- function(q, a, open) sum(survivors(q) * c(n - (n - a) * q, open))

# The component model
at_55 <- function(y) y + uniroot(function(c) e0(plogis(2 * (y + c)), n / 2, 2.5) - 55, c(-3, 3), tol = 1e-12)$root
for (of in rev(sexes)) {
  years <- by_site("person_years", of)[1:18, ]
  y <- qlogis(dying(by_site("deaths", of)[1:18, ] / years, c(if (of == "male") 0.33 else 0.35, 1, n[-(1:2)] / 2))) / 2
  near <- 0.43 * diag(18) + 0.29 * (abs(outer(1:18, 1:18, "-")) == 1)
  w <- rowSums(years) / sum(years)
  smooth <- near %*% y / rowSums(near)
  centred <- sweep(smooth, 2, colSums(w * smooth))
  axes <- eigen(t(centred) %*% (w * centred), symmetric = TRUE)
  pc <- apply(centred %*% axes$vectors[, 1:15], 2, function(v) v * sign(v[which.max(abs(v))]))
  agree(own("components.csv", of)[-(1:2)], pc)
  agree(own("variance.csv", of)$share, axes$values[1:15] / sum(axes$values))

  fits <- apply(y, 2, function(one) { fit <- lm(one ~ pc[, 1:3]); c(summary(fit)$r.squared, coef(fit)) })
  agree(own("fits.csv", of)[-(1:2)], t(fits))

  whole <- lm(y ~ pc)
  scores <- apply(t(coef(whole)[2:5, ]), 2, function(v) (v - mean(v)) / mean(abs(v - mean(v))))
  clusters <- cutree(hclust(dist(scores), "ward.D2"), 6)
  if (of == "female") leading <- clusters
  agree(own("members.csv", of)[c("cluster", "pattern")], cbind(clusters, leading))
  patterns <- sapply(1:6, function(k) at_55(cbind(1, pc) %*% coef(whole) %*% proportions(colSums(by_site("person_years", of)) * (leading == k))))
  agree(subset(own("patterns.csv", of), age < 85)$nqx, plogis(2 * patterns))
  agree(own("distances.csv", of)$distance, apply(y, 2, function(one) sort(colSums((patterns - at_55(one))^2))))
}

# Model life tables
indicators <- function(m, of) {
  young <- if (of == "male") c(0.045 + 2.684 * m[1], 1.651 - 2.816 * m[1]) else c(0.053 + 2.8 * m[1], 1.522 - 1.518 * m[1])
  if (m[1] >= 0.107) young <- if (of == "male") c(0.33, 1.352) else c(0.35, 1.361)
  a <- c(young, n[-(1:2)] / 2)
  l <- survivors(dying(m[1:18], a))
  c(e0(dying(m[1:18], a), a, 1 / m[19]), 1 - l[3], 1 - l[14] / l[5])
}
rates <- lapply(sexes, function(of) by_site("deaths", of) / by_site("person_years", of))
logs <- log(rbind(rates$male, rates$female))
kind <- by_site("kind", "male")[1, ]
vectors <- svd(logs)$u[, 1:10]
coefficients <- coef(lm(logs ~ vectors))[1:4, ]
deviation <- function(members, p) fitted(lm(abs(apply(logs[, members], 1, function(v) quantile(v, p) - median(v))) ~ vectors[, 1:3]))
families <- lapply(1:3, function(k) list(
  median = cbind(1, vectors[, 1:3]) %*% apply(coefficients[, kind == k], 1, median),
  above = cbind(deviation(kind == k, 0.975), deviation(TRUE, 0.975)),
  below = cbind(deviation(kind == k, 0.025), deviation(TRUE, 0.025))))
model <- function(k, alpha, of) with(families[[k]], {
  w <- exp(-0.75 * abs(alpha))
  exp(median + alpha * (if (alpha > 0) above else below) %*% c(w, 1 - w))[1:19 + 19 * (of == "female")]
})
for (of in sexes) {
  agree(own("above.csv", of)$nmx, model(1, 0.5, of))
  agree(own("below.csv", of)$nmx, model(3, -2, of))
  known <- t(apply(rates[[of]], 2, indicators, of))
  chances <- function(point) proportions(sapply(1:3, function(k) {
    members <- known[kind == k, 2:3]
    nrow(members) * exp(-mahalanobis(point, colMeans(members), cov(members)) / 2) / sqrt(det(cov(members)))
  }))
  agree(own("families.csv", of)$probability, chances(c(0.13, 0.47)))
  errors <- sapply(1:24, function(site) {
    k <- which.max(chances(known[site, 2:3]))
    alpha <- uniroot(function(alpha) indicators(model(k, alpha, of), of)[2] - known[site, 2], c(-3, 1), tol = 1e-12)$root
    m <- model(k, alpha, of)
    c(mean(abs(m - rates[[of]][, site])[1:17]), abs(indicators(m, of) - known[site, ])[c(1, 3)])
  })
  agree(subset(own("errors.csv", of), matched == "5q0")[c("nmx", "life_expectancy", "adult")], rowMeans(errors))
}
agree(read.csv("search.csv")$deviation, sum(sapply(1:3, function(k) sum(abs(logs[, kind == k] - apply(logs[, kind == k], 1, median))))))

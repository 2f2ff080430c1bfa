# Writes weights.csv: the fictional survey's weights by R's survey package (4.1.1, on R 4.2.2).
# Run `Rscript weights.R` in this folder.
library(survey)
people <- read.csv("fictional_survey.csv", colClasses = c(code = "character"))
people$age_group <- cut(people$age, c(0, 15, 50, Inf), c("0-14", "15-49", "50+"), right = FALSE)
controls <- read.csv("fictional_controls.csv", colClasses = c(code = "character"))
design <- svydesign(~household, weights = ~weight, data = people)

margins <- list(~code + sex + age_group, ~code + zone)
totals <- lapply(margins, function(margin) xtabs(update(margin, population ~ .), controls))
model <- ~code * (sex * age_group + zone)
sums <- colSums(model.matrix(model, controls) * controls$population)
calibrated <- function(...) {
  weights(calibrate(design, model, sums, calfun = "raking", epsilon = 1e-13, maxit = 500, ...))
}

found <- data.frame(
  post_stratified = weights(postStratify(design, margins[[1]], totals[[1]])),
  raked = weights(rake(design, margins, totals, control = list(epsilon = 1e-13, maxit = 500))),
  trimmed = calibrated(bounds = c(0.85, 1.7)),
  households = calibrated(aggregate.stage = 1),
  households_trimmed = calibrated(aggregate.stage = 1, bounds = c(0.7, 1.7))
)
write.csv(signif(found, 11), "weights.csv", row.names = FALSE, quote = FALSE)

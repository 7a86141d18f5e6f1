# R reads this in place of the user's profile. Rscript names no line when a program stops; with this it lists the calls
# under way, as `  at FUNCTION (FILE:LINE)`, which `crash/readers/scripts.rs` reads.

local({
  own <- Sys.getenv("DARN_R_PROFILE")
  Sys.unsetenv(c("R_PROFILE_USER", "DARN_R_PROFILE"))
  profile <- Find(file.exists, if (nzchar(own)) own else c(".Rprofile", "~/.Rprofile"))
  if (!is.null(profile)) sys.source(profile, globalenv())

  # Rscript writes a space in the name as `~+~`.
  main <- gsub("~+~", " ", sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)[1]), fixed = TRUE)
  statements <- tryCatch(attr(parse(main, keep.source = TRUE), "srcref"), error = function(error) {
    message(conditionMessage(error))
    quit(status = 1)
  })

  # A statement at the top level has no place while it runs, so those that have ended are counted.
  current <- 1
  addTaskCallback(function(...) {
    current <<- current + 1
    TRUE
  })

  options(keep.source = TRUE, error = function() {
    calls <- sys.calls()
    for (depth in utils::head(rev(seq_along(calls)), 200)) {
      place <- attr(calls[[depth]], "srcref")
      if (depth == 1 && is.null(place)) place <- statements[[current]]
      if (is.null(place)) next
      file <- attr(place, "srcfile")$filename
      caller <- if (depth > 1 && is.name(calls[[depth - 1]][[1]])) as.character(calls[[depth - 1]][[1]]) else ""
      message("  at ", caller, " (", if (nzchar(file)) file else main, ":", place[1], ")")
    }
    quit(status = 1)
  })
})

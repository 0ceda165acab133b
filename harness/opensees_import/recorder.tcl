# usage: tclsh recorder.tcl SCRIPT SCRATCH
# Runs SCRIPT, and sends each command that Tcl does not know to scripts.py as one line: the file,
# the line, the line of SCRIPT that led there, and the words. Files are written to SCRATCH.
namespace eval ::equipath {
  variable script [lindex $argv 0] scratch [lindex $argv 1] own [file normalize [info script]]
  fconfigure stdout -encoding utf-8

  proc place {} {
    variable own
    variable script
    set found [list $script 1]
    set top 0
    for {set level 1} {$level < [info frame]} {incr level} {
      set frame [info frame $level]
      # The lines of a pattern's or a section's body count from its start.
      if {[dict get $frame type] eq "eval"} {
        lset found 1 [expr {[lindex $found 1] + [dict get $frame line] - 1}]
      }
      if {![dict exists $frame file] || [dict get $frame file] eq $own} continue
      set found [list [dict get $frame file] [dict get $frame line]]
      if {!$top} {set top [dict get $frame line]}
    }
    return [list {*}$found $top]
  }

  proc send {words} {
    set escapes {% %25 " " %20 \n %0A \r %0D}
    ::equipath::puts [join [lmap word $words {string map $escapes $word}]]
    flush stdout
    if {[gets stdin answer] < 0} {::equipath::exit 1}
    return $answer
  }

  # An argument may be a list of arguments, as in "Lobatto 1 5" or -values {0 1 0}.
  proc spread {words} {
    set flat {}
    foreach word $words {
      if {[string is list $word] && [llength $word] > 0 && [lindex $word 0] ne $word} {
        lappend flat {*}[spread $word]
      } elseif {$word ne ""} {
        lappend flat $word
      }
    }
    return $flat
  }

  proc call {words} {send [list {*}[place] {*}[spread $words]]}

  # The last argument of a Plain pattern or a Fiber section is a script, if it is no option's value.
  proc with_body {words has_body} {
    set body [lindex $words end]
    if {!$has_body || [string is double -strict $body]} {return [call $words]}
    call [lrange $words 0 end-1]
    uplevel 2 $body
  }

  proc twin {name} {
    variable scratch
    file join $scratch [string range [string map {/ %} [file normalize $name]] end-200 end]
  }
}

foreach name {puts exit open load unknown} {rename $name ::equipath::$name}

proc unknown {name args} {
  if {[auto_load $name]} {return [uplevel 1 [list $name {*}$args]]}
  ::equipath::call [list $name {*}$args]
}
proc pattern {args} {
  ::equipath::with_body [list pattern {*}$args] [expr {[llength $args] > 3}]
}
proc section {args} {
  ::equipath::with_body [list section {*}$args] [string match -nocase fiber* [lindex $args 0]]
}
proc load {args} {
  if {[string is integer -strict [lindex $args 0]]} {return [::equipath::call [list load {*}$args]]}
  ::equipath::load {*}$args
}
proc puts {args} {
  if {[lindex $args end-1] ni {"" stdout -nonewline}} {::equipath::puts {*}$args}
}
proc open {name {access r} args} {
  set twin [::equipath::twin $name]
  if {[file exists $twin] || $access ni {r rb RDONLY}} {set name $twin}
  ::equipath::open $name $access {*}$args
}
foreach name {mkdir delete} {proc ::tcl::file::$name {args} {}}
proc exit {{status 0}} {
  if {$status == 0} {::equipath::call @end}
  ::equipath::send [list {*}[::equipath::place] @error "the script exits with $status"]
}
proc quit {} {exit}

set argv0 $::equipath::script
set argv {}
set argc 0
if {[catch {source $::equipath::script} message]} {
  set line 1
  foreach {_ line} [regexp -all -inline {\(file "[^\n]*" line (\d+)\)} $errorInfo] {}
  ::equipath::send [list $::equipath::script $line $line @error $message]
}
exit

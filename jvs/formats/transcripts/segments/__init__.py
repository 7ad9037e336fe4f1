"""What subtitles and recognizers' own output share: timed rows that know where their text stands."""

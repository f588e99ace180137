# The site. Make it with `python scripts/make_site.py`, which runs the notebooks, takes out nbdev's
# directives and writes the reference before it renders. Every notebook has one place in the sidebar.
project:
  type: website
  output-dir: _site
  render:
    - nbs/**/*.ipynb
    - nbs/*.ipynb
    - nbs/reference/*.md
    - CONTRIBUTING.md

format:
  html:
    theme: default
    css: nbs/site.css
    toc: true
    fontsize: 16px
    html-math-method: katex

website:
  title: unitcat
  description: "Concatenative speech synthesis: a book that runs, and the synthesizer that it builds"
  page-navigation: true
  search: true
  page-footer:
    center: "The recorded speech is from CMU ARCTIC, by John Kominek and Alan Black."
  sidebar:
    style: docked
    search: true
    collapse-level: 1
    contents:
      - nbs/index.ipynb
      - section: Part I. Speech, and a first synthesizer
        contents:
          - nbs/intro/speech.ipynb
          - nbs/intro/synthesizer.ipynb
          - nbs/text/phones.ipynb
          - nbs/dsp/features.ipynb
          - nbs/dsp/pitch.ipynb
          - nbs/dsp/splice.ipynb
      - section: Part II. Three tools
        contents:
          - nbs/stats/gaussian.ipynb
          - nbs/stats/tree.ipynb
          - nbs/stats/viterbi.ipynb
      - section: Part III. Target costs
        contents:
          - nbs/corpus/database.ipynb
          - nbs/target/protocol.ipynb
          - nbs/target/spectrum.ipynb
          - nbs/target/duration.ipynb
          - nbs/target/f0.ipynb
      - section: Part IV. Join costs
        contents:
          - nbs/join/protocol.ipynb
          - nbs/join/gaussian.ipynb
          - nbs/join/tying.ipynb
          - nbs/join/special.ipynb
      - section: Part V. A whole synthesizer
        contents:
          - nbs/selection/lattice.ipynb
          - nbs/selection/search.ipynb
          - nbs/evaluate/metrics.ipynb
      - section: Part VI. Joins as motion
        contents:
          - nbs/dsp/lsf.ipynb
          - nbs/stats/kalman_scalar.ipynb
          - nbs/stats/kalman.ipynb
          - nbs/stats/ldm_em.ipynb
          - nbs/join/ldm.ipynb
      - section: Part VII. Trained units
        contents:
          - nbs/dsp/psola.ipynb
          - nbs/clt/operator.ipynb
          - nbs/clt/selective.ipynb
          - nbs/clt/analytic.ipynb
      - section: Part VIII. Segments of 5 ms
        contents:
          - nbs/frames/segments.ipynb
          - nbs/join/kl.ipynb
          - nbs/frames/path.ipynb
      - section: Part IX. Where this leads
        contents:
          - nbs/voice/best.ipynb
          - nbs/selection/melody.ipynb
          - nbs/outlook.ipynb
      - section: Labs
        contents:
          - nbs/labs/checks.ipynb
          - nbs/labs/voice.ipynb
          - nbs/labs/join.ipynb
          - nbs/labs/listening.ipynb
          - nbs/labs/explorer.ipynb
          - nbs/labs/teaching.ipynb
      - section: Guide
        contents:
          - nbs/guide/speaking.ipynb
          - nbs/guide/text.ipynb
          - nbs/guide/documents.ipynb
          - nbs/guide/ssml.ipynb
          - nbs/guide/serving.ipynb
          - nbs/guide/microphone.ipynb
          - nbs/guide/long_recordings.ipynb
          - nbs/guide/recordings.ipynb
          - nbs/guide/languages.ipynb
          - nbs/guide/voices.ipynb
          - nbs/guide/rebuilding.ipynb
          - nbs/guide/scoring.ipynb
          - nbs/guide/changing.ipynb
      - section: The papers' experiments
        contents:
          - nbs/experiments/sakai2005/chapter.ipynb
          - nbs/experiments/sakai2005/variance.ipynb
          - nbs/experiments/sakai2005/quinphones.ipynb
          - nbs/experiments/sakai2005/pronunciations.ipynb
          - nbs/experiments/sakai2011/chapter.ipynb
          - nbs/experiments/vepa2003/chapter.ipynb
          - nbs/experiments/akamine1998/chapter.ipynb
          - nbs/experiments/hirai2004/chapter.ipynb
          - nbs/compare.ipynb
      - section: Reference
        contents:
          - nbs/results.ipynb
          - nbs/papers.ipynb
          - nbs/glossary.ipynb
          - nbs/bibliography.ipynb
          - nbs/reference/commands.md
          - nbs/reference/api.md
          - nbs/reference/modules.md
      - section: Source
        contents:
          - CONTRIBUTING.md
          - section: Sound
            contents:
              - nbs/dsp/audio.ipynb
              - nbs/dsp/decoding.ipynb
              - nbs/dsp/media.ipynb
              - nbs/dsp/playing.ipynb
              - nbs/dsp/tape.ipynb
              - nbs/dsp/centroids.ipynb
              - nbs/dsp/refilter.ipynb
              - nbs/dsp/marks.ipynb
              - nbs/dsp/mcep.ipynb
              - nbs/dsp/excerpt.ipynb
              - nbs/dsp/spectra.ipynb
              - nbs/dsp/slope.ipynb
          - section: From text to phones
            contents:
              - nbs/text/utterance.ipynb
              - nbs/text/source.ipynb
              - nbs/text/frontend.ipynb
              - nbs/text/words.ipynb
              - nbs/text/dictionary.ipynb
              - nbs/text/sorted_file.ipynb
              - nbs/text/lexicon.ipynb
              - nbs/text/british.ipynb
              - nbs/text/user_lexicon.ipynb
              - nbs/text/lexicon_file.ipynb
              - nbs/text/notation.ipynb
              - nbs/text/ipa.ipynb
              - nbs/text/alphabets.ipynb
              - nbs/text/letter_alignment.ipynb
              - nbs/text/letter_to_sound.ipynb
              - nbs/text/syllables.ipynb
              - nbs/text/prosody.ipynb
              - nbs/text/phonology.ipynb
              - nbs/text/rules.ipynb
              - nbs/text/context.ipynb
          - section: Languages
            contents:
              - nbs/language/definition.ipynb
              - nbs/language/english.ipynb
              - nbs/language/features.ipynb
              - nbs/language/sounds.ipynb
              - nbs/language/espeak.ipynb
              - nbs/language/spelling.ipynb
              - nbs/language/tokens.ipynb
              - nbs/language/reader.ipynb
              - nbs/language/lexicon.ipynb
              - nbs/language/learning.ipynb
          - section: Homographs
            contents:
              - nbs/text/homographs.ipynb
              - nbs/text/homograph_classifier.ipynb
              - nbs/text/homograph_table.ipynb
              - nbs/text/word_classes.ipynb
              - nbs/text/homograph_features.ipynb
              - nbs/text/homograph_weights.ipynb
              - nbs/text/homograph_training.ipynb
          - section: Written forms
            contents:
              - nbs/text/normalize.ipynb
              - nbs/text/characters.ipynb
              - nbs/text/tokens.ipynb
              - nbs/text/short_forms.ipynb
              - nbs/text/clues.ipynb
              - nbs/text/numbers.ipynb
              - nbs/text/quantities.ipynb
              - nbs/text/dates.ipynb
              - nbs/text/times.ipynb
              - nbs/text/money.ipynb
              - nbs/text/measures.ipynb
              - nbs/text/codes.ipynb
              - nbs/text/abbreviations.ipynb
              - nbs/text/capitals.ipynb
              - nbs/text/numerals.ipynb
              - nbs/text/symbols.ipynb
              - nbs/text/spelling.ipynb
              - nbs/text/signed.ipynb
              - nbs/text/literal.ipynb
              - nbs/text/runs.ipynb
          - section: Documents
            contents:
              - nbs/documents/document.ipynb
              - nbs/documents/reading.ipynb
              - nbs/documents/kinds.ipynb
              - nbs/documents/encoding.ipynb
              - nbs/documents/code_pages.ipynb
              - nbs/documents/plain.ipynb
              - nbs/documents/wrapping.ipynb
              - nbs/documents/stray.ipynb
              - nbs/documents/html.ipynb
              - nbs/documents/markdown.ipynb
              - nbs/documents/epub.ipynb
              - nbs/documents/subtitles.ipynb
              - nbs/documents/places.ipynb
              - nbs/documents/cues.ipynb
          - section: SSML
            contents:
              - nbs/documents/ssml.ipynb
              - nbs/documents/ssml_parser.ipynb
              - nbs/documents/ssml_scopes.ipynb
              - nbs/documents/ssml_values.ipynb
              - nbs/documents/ssml_words.ipynb
              - nbs/documents/ssml_roles.ipynb
              - nbs/documents/say_as.ipynb
              - nbs/documents/say_when.ipynb
              - nbs/documents/say_where.ipynb
              - nbs/documents/fragments.ipynb
          - section: Reading corpora
            contents:
              - nbs/corpus/recording.ipynb
              - nbs/corpus/sources.ipynb
              - nbs/corpus/layout.ipynb
              - nbs/corpus/transcripts.ipynb
              - nbs/corpus/labels.ipynb
              - nbs/corpus/festival.ipynb
              - nbs/corpus/textgrid.ipynb
              - nbs/corpus/screening.ipynb
              - nbs/corpus/spool.ipynb
              - nbs/corpus/evening.ipynb
              - nbs/corpus/report.ipynb
              - nbs/corpus/script.ipynb
              - nbs/corpus/label_formats.ipynb
          - section: Alignment
            contents:
              - nbs/alignment/align.ipynb
              - nbs/alignment/hmm.ipynb
              - nbs/alignment/flat_start.ipynb
              - nbs/alignment/adapt.ipynb
              - nbs/alignment/first_alignment.ipynb
              - nbs/alignment/sphinx.ipynb
              - nbs/alignment/verdict.ipynb
              - nbs/alignment/editing.ipynb
              - nbs/alignment/matching.ipynb
              - nbs/alignment/translating.ipynb
              - nbs/alignment/prepare.ipynb
              - nbs/alignment/foreign.ipynb
          - section: Long recordings
            contents:
              - nbs/alignment/spotting.ipynb
              - nbs/alignment/tracking.ipynb
              - nbs/alignment/cutting.ipynb
              - nbs/alignment/long_takes.ipynb
              - nbs/alignment/splitting.ipynb
          - section: Unit selection
            contents:
              - nbs/selection/preselection.ipynb
              - nbs/target/network.ipynb
              - nbs/target/learnt.ipynb
              - nbs/join/tracks.ipynb
              - nbs/join/baselines.ipynb
              - nbs/selection/smoothing.ipynb
              - nbs/selection/batches.ipynb
              - nbs/selection/fitting.ipynb
              - nbs/selection/modifying.ipynb
          - section: Trained units
            contents:
              - nbs/clt/segments.ipynb
              - nbs/clt/restoring.ipynb
              - nbs/clt/inventory.ipynb
              - nbs/clt/speaking.ipynb
              - nbs/clt/mixing.ipynb
              - nbs/clt/closing.ipynb
              - nbs/clt/variants.ipynb
              - nbs/clt/neighbours.ipynb
          - section: Segments of 5 ms
            contents:
              - nbs/frames/nearest.ipynb
              - nbs/frames/crossfade.ipynb
              - nbs/frames/pooling.ipynb
              - nbs/frames/correction.ipynb
              - nbs/frames/states.ipynb
              - nbs/frames/generation.ipynb
              - nbs/frames/speakers.ipynb
              - nbs/frames/repitch.ipynb
              - nbs/frames/channel.ipynb
              - nbs/frames/synthesis.ipynb
              - nbs/frames/resynthesis.ipynb
              - nbs/frames/adaptation.ipynb
              - nbs/frames/comb.ipynb
              - nbs/frames/cuts.ipynb
              - nbs/frames/equalizer.ipynb
              - nbs/frames/shared.ipynb
              - nbs/frames/short.ipynb
          - section: Voices
            contents:
              - nbs/package.ipynb
              - nbs/speech.ipynb
              - nbs/voice/voice.ipynb
              - nbs/voice/presets.ipynb
              - nbs/voice/select.ipynb
              - nbs/voice/clt.ipynb
              - nbs/voice/frames.ipynb
              - nbs/voice/frame_options.ipynb
              - nbs/voice/prosody.ipynb
              - nbs/voice/pauses.ipynb
              - nbs/voice/controls.ipynb
              - nbs/voice/building.ipynb
              - nbs/voice/loading.ipynb
              - nbs/voice/parts.ipynb
              - nbs/voice/folder.ipynb
              - nbs/voice/report.ipynb
              - nbs/voice/changing.ipynb
              - nbs/voice/edits.ipynb
              - nbs/voice/following.ipynb
          - section: Measuring
            contents:
              - nbs/evaluate/bench.ipynb
              - nbs/evaluate/plain.ipynb
              - nbs/evaluate/comparison.ipynb
              - nbs/evaluate/runner.ipynb
              - nbs/evaluate/judges.ipynb
              - nbs/evaluate/scoring.ipynb
          - section: Running the experiments
            contents:
              - nbs/experiments/sakai2005/targets.ipynb
              - nbs/experiments/sakai2005/errors.ipynb
              - nbs/experiments/sakai2005/run.ipynb
              - nbs/experiments/sakai2005/extensions.ipynb
              - nbs/experiments/sakai2005/tables.ipynb
              - nbs/experiments/sakai2011/joins.ipynb
              - nbs/experiments/sakai2011/folds.ipynb
              - nbs/experiments/sakai2011/run.ipynb
              - nbs/experiments/sakai2011/figures.ipynb
              - nbs/experiments/sakai2011/tables.ipynb
              - nbs/experiments/vepa2003/stimuli.ipynb
              - nbs/experiments/vepa2003/grid.ipynb
              - nbs/experiments/vepa2003/features.ipynb
              - nbs/experiments/vepa2003/run.ipynb
              - nbs/experiments/vepa2003/tables.ipynb
              - nbs/experiments/akamine1998/run.ipynb
              - nbs/experiments/akamine1998/controls.ipynb
              - nbs/experiments/akamine1998/remedies.ipynb
              - nbs/experiments/akamine1998/voices.ipynb
              - nbs/experiments/akamine1998/tables.ipynb
              - nbs/experiments/hirai2004/run.ipynb
              - nbs/experiments/hirai2004/sweep.ipynb
          - section: Listening tests
            contents:
              - nbs/listening/pages.ipynb
              - nbs/listening/sounds.ipynb
              - nbs/listening/panel.ipynb
              - nbs/listening/statistics.ipynb
              - nbs/listening/report.ipynb
          - section: The recorder and the servers
            contents:
              - nbs/apps/server.ipynb
              - nbs/apps/guard.ipynb
              - nbs/apps/recording.ipynb
              - nbs/apps/studio.ipynb
              - nbs/apps/prompts.ipynb
              - nbs/apps/takes.ipynb
              - nbs/apps/faults.ipynb
              - nbs/apps/serving.ipynb
              - nbs/apps/speaker.ipynb
              - nbs/apps/formats.ipynb
              - nbs/apps/openai.ipynb
              - nbs/apps/wyoming.ipynb
          - section: The command line
            contents:
              - nbs/cli/main.ipynb
              - nbs/cli/speaking.ipynb
              - nbs/cli/timings.ipynb
              - nbs/cli/making.ipynb
              - nbs/cli/apps.ipynb
              - nbs/cli/studying.ipynb
              - nbs/cli/listening.ipynb
              - nbs/cli/module.ipynb
              - nbs/cli/caching.ipynb
              - nbs/cli/scoring.ipynb
          - section: Utilities
            contents:
              - nbs/book.ipynb
              - nbs/labs/exercise.ipynb
              - nbs/plots.ipynb
              - nbs/explore.ipynb
              - nbs/errors.ipynb
              - nbs/files.ipynb
              - nbs/store.ipynb
              - nbs/work.ipynb
              - nbs/aliases.ipynb
              - nbs/cache.ipynb
              - nbs/disk.ipynb
              - nbs/once.ipynb
              - nbs/snapshot.ipynb
              - nbs/digests.ipynb
              - nbs/imports.ipynb
              - nbs/provenance.ipynb

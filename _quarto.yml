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
          - nbs/book/01_speech.ipynb
          - nbs/book/02_synthesizer.ipynb
          - nbs/book/03_phones.ipynb
          - nbs/book/04_spectra.ipynb
          - nbs/book/05_pitch.ipynb
          - nbs/book/06_splicing.ipynb
      - section: Part II. Three tools
        contents:
          - nbs/book/07_gaussians.ipynb
          - nbs/book/08_decision_trees.ipynb
          - nbs/book/09_viterbi.ipynb
      - section: Part III. Target costs
        contents:
          - nbs/book/10_database.ipynb
          - nbs/book/11_target_costs.ipynb
          - nbs/book/12_spectrum_target.ipynb
          - nbs/book/13_duration_target.ipynb
          - nbs/book/14_f0_target.ipynb
      - section: Part IV. Join costs
        contents:
          - nbs/book/15_join_costs.ipynb
          - nbs/book/16_gaussian_join.ipynb
          - nbs/book/17_tying.ipynb
          - nbs/book/18_special_joins.ipynb
      - section: Part V. A whole synthesizer
        contents:
          - nbs/book/19_lattice.ipynb
          - nbs/book/20_search.ipynb
          - nbs/book/21_metrics.ipynb
      - section: Part VI. Joins as motion
        contents:
          - nbs/book/22_linear_prediction.ipynb
          - nbs/book/23_scalar_kalman.ipynb
          - nbs/book/24_kalman_filter.ipynb
          - nbs/book/25_ldm_training.ipynb
          - nbs/book/26_ldm_join.ipynb
      - section: Part VII. Trained units
        contents:
          - nbs/book/27_psola.ipynb
          - nbs/book/28_overlap_add_operator.ipynb
          - nbs/book/29_selective_training.ipynb
          - nbs/book/30_closed_loop_training.ipynb
      - section: Part VIII. Segments of 5 ms
        contents:
          - nbs/book/31_segments.ipynb
          - nbs/book/32_kl_join.ipynb
          - nbs/book/33_segment_path.ipynb
      - section: Part IX. Where this leads
        contents:
          - nbs/book/34_best_voice.ipynb
          - nbs/book/35_intonation.ipynb
          - nbs/book/36_outlook.ipynb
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
          - nbs/papers/sakai2005.ipynb
          - nbs/papers/sakai2005_variance.ipynb
          - nbs/papers/sakai2005_quinphones.ipynb
          - nbs/papers/sakai2005_pronunciations.ipynb
          - nbs/papers/sakai2011.ipynb
          - nbs/papers/vepa2003.ipynb
          - nbs/papers/akamine1998.ipynb
          - nbs/papers/hirai2004.ipynb
          - nbs/papers/compare.ipynb
      - section: Reference
        contents:
          - nbs/papers/results.ipynb
          - nbs/papers/overview.ipynb
          - nbs/reference/glossary.ipynb
          - nbs/reference/bibliography.ipynb
          - nbs/reference/commands.md
          - nbs/reference/api.md
          - nbs/reference/modules.md
      - section: Source
        contents:
          - CONTRIBUTING.md
          - section: Sound
            contents:
              - nbs/src/dsp/audio.ipynb
              - nbs/src/dsp/decoding.ipynb
              - nbs/src/dsp/media.ipynb
              - nbs/src/dsp/playing.ipynb
              - nbs/src/dsp/tape.ipynb
              - nbs/src/dsp/centroids.ipynb
              - nbs/src/dsp/refilter.ipynb
              - nbs/src/dsp/marks.ipynb
              - nbs/src/dsp/mcep.ipynb
              - nbs/src/dsp/excerpt.ipynb
              - nbs/src/dsp/spectra.ipynb
              - nbs/src/dsp/slope.ipynb
          - section: From text to phones
            contents:
              - nbs/src/text/utterance.ipynb
              - nbs/src/text/source.ipynb
              - nbs/src/text/frontend.ipynb
              - nbs/src/text/words.ipynb
              - nbs/src/text/dictionary.ipynb
              - nbs/src/text/sorted_file.ipynb
              - nbs/src/text/lexicon.ipynb
              - nbs/src/text/british.ipynb
              - nbs/src/text/user_lexicon.ipynb
              - nbs/src/text/lexicon_file.ipynb
              - nbs/src/text/notation.ipynb
              - nbs/src/text/ipa.ipynb
              - nbs/src/text/alphabets.ipynb
              - nbs/src/text/letter_alignment.ipynb
              - nbs/src/text/letter_to_sound.ipynb
              - nbs/src/text/syllables.ipynb
              - nbs/src/text/prosody.ipynb
              - nbs/src/text/phonology.ipynb
              - nbs/src/text/rules.ipynb
              - nbs/src/text/context.ipynb
          - section: Languages
            contents:
              - nbs/src/language/definition.ipynb
              - nbs/src/language/english.ipynb
              - nbs/src/language/features.ipynb
              - nbs/src/language/sounds.ipynb
              - nbs/src/language/espeak.ipynb
              - nbs/src/language/spelling.ipynb
              - nbs/src/language/tokens.ipynb
              - nbs/src/language/reader.ipynb
              - nbs/src/language/lexicon.ipynb
              - nbs/src/language/learning.ipynb
          - section: Homographs
            contents:
              - nbs/src/text/homographs.ipynb
              - nbs/src/text/homograph_classifier.ipynb
              - nbs/src/text/homograph_table.ipynb
              - nbs/src/text/word_classes.ipynb
              - nbs/src/text/homograph_features.ipynb
              - nbs/src/text/homograph_weights.ipynb
              - nbs/src/text/homograph_training.ipynb
          - section: Written forms
            contents:
              - nbs/src/text/normalize.ipynb
              - nbs/src/text/characters.ipynb
              - nbs/src/text/tokens.ipynb
              - nbs/src/text/short_forms.ipynb
              - nbs/src/text/clues.ipynb
              - nbs/src/text/numbers.ipynb
              - nbs/src/text/quantities.ipynb
              - nbs/src/text/dates.ipynb
              - nbs/src/text/times.ipynb
              - nbs/src/text/money.ipynb
              - nbs/src/text/measures.ipynb
              - nbs/src/text/codes.ipynb
              - nbs/src/text/abbreviations.ipynb
              - nbs/src/text/capitals.ipynb
              - nbs/src/text/numerals.ipynb
              - nbs/src/text/symbols.ipynb
              - nbs/src/text/spelling.ipynb
              - nbs/src/text/signed.ipynb
              - nbs/src/text/literal.ipynb
              - nbs/src/text/runs.ipynb
          - section: Documents
            contents:
              - nbs/src/documents/document.ipynb
              - nbs/src/documents/reading.ipynb
              - nbs/src/documents/kinds.ipynb
              - nbs/src/documents/encoding.ipynb
              - nbs/src/documents/code_pages.ipynb
              - nbs/src/documents/plain.ipynb
              - nbs/src/documents/wrapping.ipynb
              - nbs/src/documents/stray.ipynb
              - nbs/src/documents/html.ipynb
              - nbs/src/documents/markdown.ipynb
              - nbs/src/documents/epub.ipynb
              - nbs/src/documents/subtitles.ipynb
              - nbs/src/documents/places.ipynb
              - nbs/src/documents/cues.ipynb
          - section: SSML
            contents:
              - nbs/src/documents/ssml.ipynb
              - nbs/src/documents/ssml_parser.ipynb
              - nbs/src/documents/ssml_scopes.ipynb
              - nbs/src/documents/ssml_values.ipynb
              - nbs/src/documents/ssml_words.ipynb
              - nbs/src/documents/ssml_roles.ipynb
              - nbs/src/documents/say_as.ipynb
              - nbs/src/documents/say_when.ipynb
              - nbs/src/documents/say_where.ipynb
              - nbs/src/documents/fragments.ipynb
          - section: Reading corpora
            contents:
              - nbs/src/corpus/recording.ipynb
              - nbs/src/corpus/sources.ipynb
              - nbs/src/corpus/layout.ipynb
              - nbs/src/corpus/transcripts.ipynb
              - nbs/src/corpus/labels.ipynb
              - nbs/src/corpus/festival.ipynb
              - nbs/src/corpus/textgrid.ipynb
              - nbs/src/corpus/screening.ipynb
              - nbs/src/corpus/spool.ipynb
              - nbs/src/corpus/evening.ipynb
              - nbs/src/corpus/report.ipynb
              - nbs/src/corpus/script.ipynb
              - nbs/src/corpus/label_formats.ipynb
          - section: Alignment
            contents:
              - nbs/src/alignment/align.ipynb
              - nbs/src/alignment/hmm.ipynb
              - nbs/src/alignment/flat_start.ipynb
              - nbs/src/alignment/adapt.ipynb
              - nbs/src/alignment/first_alignment.ipynb
              - nbs/src/alignment/sphinx.ipynb
              - nbs/src/alignment/verdict.ipynb
              - nbs/src/alignment/editing.ipynb
              - nbs/src/alignment/matching.ipynb
              - nbs/src/alignment/translating.ipynb
              - nbs/src/alignment/prepare.ipynb
              - nbs/src/alignment/foreign.ipynb
          - section: Long recordings
            contents:
              - nbs/src/alignment/spotting.ipynb
              - nbs/src/alignment/tracking.ipynb
              - nbs/src/alignment/cutting.ipynb
              - nbs/src/alignment/long_takes.ipynb
              - nbs/src/alignment/splitting.ipynb
          - section: Unit selection
            contents:
              - nbs/src/selection/preselection.ipynb
              - nbs/src/target/network.ipynb
              - nbs/src/target/learnt.ipynb
              - nbs/src/join/tracks.ipynb
              - nbs/src/join/baselines.ipynb
              - nbs/src/selection/smoothing.ipynb
              - nbs/src/selection/batches.ipynb
              - nbs/src/selection/fitting.ipynb
              - nbs/src/selection/modifying.ipynb
          - section: Trained units
            contents:
              - nbs/src/clt/segments.ipynb
              - nbs/src/clt/restoring.ipynb
              - nbs/src/clt/inventory.ipynb
              - nbs/src/clt/speaking.ipynb
              - nbs/src/clt/mixing.ipynb
              - nbs/src/clt/closing.ipynb
              - nbs/src/clt/variants.ipynb
              - nbs/src/clt/neighbours.ipynb
          - section: Segments of 5 ms
            contents:
              - nbs/src/frames/nearest.ipynb
              - nbs/src/frames/crossfade.ipynb
              - nbs/src/frames/pooling.ipynb
              - nbs/src/frames/correction.ipynb
              - nbs/src/frames/states.ipynb
              - nbs/src/frames/generation.ipynb
              - nbs/src/frames/speakers.ipynb
              - nbs/src/frames/repitch.ipynb
              - nbs/src/frames/channel.ipynb
              - nbs/src/frames/synthesis.ipynb
              - nbs/src/frames/resynthesis.ipynb
              - nbs/src/frames/adaptation.ipynb
              - nbs/src/frames/comb.ipynb
              - nbs/src/frames/cuts.ipynb
              - nbs/src/frames/equalizer.ipynb
              - nbs/src/frames/shared.ipynb
              - nbs/src/frames/short.ipynb
          - section: Voices
            contents:
              - nbs/src/package.ipynb
              - nbs/src/speech.ipynb
              - nbs/src/voice/voice.ipynb
              - nbs/src/voice/presets.ipynb
              - nbs/src/voice/select.ipynb
              - nbs/src/voice/clt.ipynb
              - nbs/src/voice/frames.ipynb
              - nbs/src/voice/frame_options.ipynb
              - nbs/src/voice/prosody.ipynb
              - nbs/src/voice/pauses.ipynb
              - nbs/src/voice/controls.ipynb
              - nbs/src/voice/building.ipynb
              - nbs/src/voice/loading.ipynb
              - nbs/src/voice/parts.ipynb
              - nbs/src/voice/folder.ipynb
              - nbs/src/voice/report.ipynb
              - nbs/src/voice/changing.ipynb
              - nbs/src/voice/edits.ipynb
              - nbs/src/voice/following.ipynb
          - section: Measuring
            contents:
              - nbs/src/evaluate/bench.ipynb
              - nbs/src/evaluate/plain.ipynb
              - nbs/src/evaluate/comparison.ipynb
              - nbs/src/evaluate/runner.ipynb
              - nbs/src/evaluate/judges.ipynb
              - nbs/src/evaluate/scoring.ipynb
          - section: Running the experiments
            contents:
              - nbs/src/experiments/sakai2005/targets.ipynb
              - nbs/src/experiments/sakai2005/errors.ipynb
              - nbs/src/experiments/sakai2005/run.ipynb
              - nbs/src/experiments/sakai2005/extensions.ipynb
              - nbs/src/experiments/sakai2005/tables.ipynb
              - nbs/src/experiments/sakai2011/joins.ipynb
              - nbs/src/experiments/sakai2011/folds.ipynb
              - nbs/src/experiments/sakai2011/run.ipynb
              - nbs/src/experiments/sakai2011/figures.ipynb
              - nbs/src/experiments/sakai2011/tables.ipynb
              - nbs/src/experiments/vepa2003/stimuli.ipynb
              - nbs/src/experiments/vepa2003/grid.ipynb
              - nbs/src/experiments/vepa2003/features.ipynb
              - nbs/src/experiments/vepa2003/run.ipynb
              - nbs/src/experiments/vepa2003/tables.ipynb
              - nbs/src/experiments/akamine1998/run.ipynb
              - nbs/src/experiments/akamine1998/controls.ipynb
              - nbs/src/experiments/akamine1998/remedies.ipynb
              - nbs/src/experiments/akamine1998/voices.ipynb
              - nbs/src/experiments/akamine1998/tables.ipynb
              - nbs/src/experiments/hirai2004/run.ipynb
              - nbs/src/experiments/hirai2004/sweep.ipynb
          - section: Listening tests
            contents:
              - nbs/src/listening/pages.ipynb
              - nbs/src/listening/sounds.ipynb
              - nbs/src/listening/panel.ipynb
              - nbs/src/listening/statistics.ipynb
              - nbs/src/listening/report.ipynb
          - section: The recorder and the servers
            contents:
              - nbs/src/apps/server.ipynb
              - nbs/src/apps/guard.ipynb
              - nbs/src/apps/recording.ipynb
              - nbs/src/apps/studio.ipynb
              - nbs/src/apps/prompts.ipynb
              - nbs/src/apps/takes.ipynb
              - nbs/src/apps/faults.ipynb
              - nbs/src/apps/serving.ipynb
              - nbs/src/apps/speaker.ipynb
              - nbs/src/apps/formats.ipynb
              - nbs/src/apps/openai.ipynb
              - nbs/src/apps/wyoming.ipynb
          - section: The command line
            contents:
              - nbs/src/cli/main.ipynb
              - nbs/src/cli/speaking.ipynb
              - nbs/src/cli/timings.ipynb
              - nbs/src/cli/making.ipynb
              - nbs/src/cli/apps.ipynb
              - nbs/src/cli/studying.ipynb
              - nbs/src/cli/listening.ipynb
              - nbs/src/cli/module.ipynb
              - nbs/src/cli/caching.ipynb
              - nbs/src/cli/scoring.ipynb
          - section: Utilities
            contents:
              - nbs/src/book.ipynb
              - nbs/src/labs/exercise.ipynb
              - nbs/src/plots.ipynb
              - nbs/src/explore.ipynb
              - nbs/src/errors.ipynb
              - nbs/src/files.ipynb
              - nbs/src/store.ipynb
              - nbs/src/work.ipynb
              - nbs/src/cache.ipynb
              - nbs/src/analyses.ipynb
              - nbs/src/disk.ipynb
              - nbs/src/once.ipynb
              - nbs/src/snapshot.ipynb
              - nbs/src/digests.ipynb
              - nbs/src/imports.ipynb
              - nbs/src/provenance.ipynb

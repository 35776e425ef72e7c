discard """
  output: '''
mine
false
'''
"""
import mnarrowed_system

echo shown()
echo seesEcho
